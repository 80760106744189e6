// Package pricing renders the public prices and calculators, all from the books.
package pricing

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"meterbook/billing/catalog"
	"meterbook/billing/estimate"
	"meterbook/views/ui"
)

// The form's own fields. No input of a book has a dash in its name.
const (
	CurveBy = "curve-by"
	AddRow  = "add-row"
	DropRow = "drop-row"
	escaped = "input-"
)

// Parts of the page.
const (
	ResultID = "estimate"
	FormID   = "calculator"
	tallyID  = "tally"
)

// RowID is the part of the page that has a row of the form.
func RowID(row int) string { return "row-" + strconv.Itoa(row) }

// Calculator is one version of a product's prices, and its form as it was filled in.
type Calculator struct {
	Edition *catalog.Edition
	estimate.Estimate
	Curve   *estimate.Curve
	CurveBy string // The key that was chosen for it, if one was.
	Pinned  bool   // The address names the version.
}

// taken are the parameters that pages use, and that a book may also call an input.
var taken = []string{"version", "csrf"}

func parameter(key string) string {
	if slices.Contains(taken, key) {
		return escaped + key
	}
	return key
}

// Inputs reads what the form or a link sent.
func Inputs(sent url.Values) estimate.Inputs {
	inputs := estimate.Inputs{}
	for name := range sent {
		if !slices.Contains(taken, name) {
			inputs[strings.TrimPrefix(name, escaped)] = sent.Get(name)
		}
	}
	return inputs
}

// maxLinkBytes is what common proxies let through.
const maxLinkBytes = 4000

// Link is the address that gives the same estimate; it is empty if it would be too long.
func (c Calculator) Link() string {
	query := url.Values{}
	for key, text := range c.Typed() {
		query.Set(parameter(key), text)
	}
	if link := ui.Link(c.path(), query, "version", c.version(), CurveBy, c.CurveBy); len(link) <= maxLinkBytes {
		return link
	}
	return ""
}

func (c Calculator) path() string { return ui.Path("/pricing", c.Edition.Product) }

func (c Calculator) version() string {
	if c.Pinned {
		return strconv.Itoa(int(c.Edition.Version))
	}
	return ""
}

func versionLink(e *catalog.Edition) string {
	return ui.Link(ui.Path("/pricing", e.Product), nil, "version", strconv.Itoa(int(e.Version)))
}

// live replaces the result and what stands around each input, but never an
// input itself: that would lose the caret, and what was typed meanwhile.
func (c Calculator) live() templ.Attributes {
	others := []string{"#" + tallyID}
	for _, f := range c.Fields {
		if isShown(f) {
			others = append(others, "#"+stateID(f))
		}
	}
	return templ.Attributes{
		"method": "post", "action": c.path(), "hx-post": c.path(), "hx-trigger": "input delay:250ms", "hx-sync": "this:replace",
		"hx-select": "#" + ResultID, "hx-target": "#" + ResultID, "hx-swap": "outerHTML", "hx-select-oob": strings.Join(others, ","),
	}
}

// chosen is the cost in the headline: the cheapest that is allowed, or else the first.
func (c Calculator) chosen() estimate.Cost {
	return c.Costs[max(slices.IndexFunc(c.Costs, func(cost estimate.Cost) bool { return cost.Cheapest }), 0)]
}
