// Package pricing renders the public price lists and calculators from the price books.
package pricing

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/estimate"
	"meterbook/views/ui"
)

// The form's own fields. They cannot clash with a price book's inputs, which have no dash in their names.
const (
	CurveBy      = "curve-by"
	AddRow       = "add-row"
	DropRow      = "drop-row"
	blankForm    = "blank-form"
	escapePrefix = "input-"
)

// The ids of the page's sections.
const (
	ResultID  = "estimate"
	FormID    = "calculator"
	detailsID = "estimate-details"
)

// RowID returns the element id of a row of the form.
func RowID(row int) string { return "row-" + strconv.Itoa(row) }

// Calculator is one version of a product's prices, and its form as it was filled in.
type Calculator struct {
	Edition *catalog.Edition
	estimate.Estimate
	Curve     *estimate.Curve
	CurveBy   string // The key that was chosen for it, if one was.
	Pinned    bool   // The address names the version.
	IsExample bool   // Nothing has been entered yet.
	Shop      Shop
}

// reservedNames are the parameters that pages use, and that a price book may also give to an input.
var reservedNames = []string{"version", "csrf"}

func parameter(key string) string {
	if slices.Contains(reservedNames, key) {
		return escapePrefix + key
	}
	return key
}

// Inputs reads what the form or a link sent.
func Inputs(sent url.Values) estimate.Inputs {
	inputs := estimate.Inputs{}
	for name := range sent {
		if !slices.Contains(reservedNames, name) {
			inputs[strings.TrimPrefix(name, escapePrefix)] = sent.Get(name)
		}
	}
	return inputs
}

// WantsExample reports whether a link neither fills the form in nor asks for a blank one.
func WantsExample(b *book.Book, sent url.Values) bool {
	inputs := Inputs(sent)
	return !sent.Has(blankForm) && len(estimate.Make(b, inputs).Unknown) == len(inputs)
}

// maxLinkBytes is what common proxies let through.
const maxLinkBytes = 4000

// Link returns the URL that gives the same estimate, or "" if it would be too long.
func (c Calculator) Link() string {
	query := url.Values{}
	for key, text := range c.Typed() {
		query.Set(parameter(key), text)
	}
	if len(query) == 0 {
		query.Set(blankForm, "1")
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

// live returns the htmx attributes that update the result and each input's help and error. They never replace an
// input itself: that would lose the caret, and what was typed meanwhile.
func (c Calculator) live() templ.Attributes {
	others := []string{"#" + detailsID}
	for _, f := range c.Fields {
		if isShown(f) {
			others = append(others, "#"+stateID(f))
		}
	}
	return templ.Attributes{
		"method": "post", "action": c.path(),
		"hx-post": c.path(), "hx-trigger": "input delay:250ms", "hx-sync": "this:replace",
		"hx-select": "#" + ResultID, "hx-target": "#" + ResultID, "hx-swap": "outerHTML",
		"hx-select-oob": strings.Join(others, ","),
	}
}

// chosen is the cost in the headline: the cheapest that is allowed, or else the first.
func (c Calculator) chosen() estimate.Cost {
	return c.Costs[max(slices.IndexFunc(c.Costs, func(cost estimate.Cost) bool { return cost.Cheapest }), 0)]
}
