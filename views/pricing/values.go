package pricing

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"meterbook/billing/book"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// valuesPerPage keeps the page small for a dimension with thousands of values.
const valuesPerPage = 50

// valueTable is one page of those values of a dimension that match a search.
type valueTable struct {
	*book.Dimension
	id      string
	columns []chargePrice
	search  string
	found   int // How many values match.
	first   int // How many of them are on earlier pages.
	rows    []*book.Value
}

func valuesID(b *book.Book, d *book.Dimension) string {
	return "values-" + strconv.Itoa(slices.Index(b.Dimensions, d)+1)
}

func valuesTitle(p *ui.Page, b *book.Book, d *book.Dimension) string {
	return p.T("pricing.values.title", "field", words.Label(p.Locale, b, d.Field))
}

func valueTables(p *ui.Page, b *book.Book) (tables []valueTable) {
	for _, d := range b.Dimensions {
		t := valueTable{Dimension: d, id: valuesID(b, d)}
		charges := slices.DeleteFunc(slices.Clone(b.Charges), func(c *book.Charge) bool { return c.By != d })
		for _, c := range charges {
			t.columns = append(t.columns, slices.DeleteFunc(pricesOf(p, c), func(price chargePrice) bool {
				return price.Rate() == "" || price.IsRegional()
			})...)
		}
		if len(charges) > 0 {
			t.find(p)
			tables = append(tables, t)
		}
	}
	return tables
}

// find fills in the rows that the address asks for. A search that finds nothing shows the row for other values, if
// there is one, since that is what such a value costs.
func (t *valueTable) find(p *ui.Page) {
	t.search = strings.TrimSpace(p.URL.Query().Get(t.searchParameter()))
	wanted := strings.Fields(strings.ToLower(t.search))
	found := slices.DeleteFunc(slices.Clone(t.Values), func(v *book.Value) bool {
		text := strings.ToLower(string(v.Key) + " " + p.Name(v.Name))
		return slices.ContainsFunc(wanted, func(word string) bool { return !strings.Contains(text, word) })
	})
	t.found = len(found)
	if other := t.Value(book.OtherValues); other != nil && t.found == 0 {
		found = []*book.Value{other}
	}
	page, _ := strconv.Atoi(p.URL.Query().Get(t.pageParameter())) // Anything else is the first.
	t.first = min(max(page, 1)-1, max(t.found-1, 0)/valuesPerPage) * valuesPerPage
	t.rows = found[t.first:min(t.first+valuesPerPage, len(found))]
}

func (t valueTable) searchParameter() string { return t.id + "-search" }

func (t valueTable) pageParameter() string { return t.id + "-page" }

func (t valueTable) rowsID() string { return t.id + "-rows" }

func (t valueTable) page() int { return t.first/valuesPerPage + 1 }

func (t valueTable) status(p *ui.Page) string {
	if t.found == 0 {
		return p.T("pricing.values.none")
	}
	return p.T("pricing.values.shown",
		"from", p.Count(int64(t.first+1)), "to", p.Count(int64(t.first+len(t.rows))), "all", p.Count(int64(t.found)))
}

// otherParameters returns the names and values that a search must keep, such as the calculator's inputs.
func (t valueTable) otherParameters(p *ui.Page) (kept []ui.Option) {
	query := p.URL.Query()
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if name != t.searchParameter() && name != t.pageParameter() {
			kept = append(kept, ui.Option{Value: name, Text: query.Get(name)})
		}
	}
	return kept
}

// swap returns the htmx attributes that replace only the rows. They leave the address to the calculator.
func (t valueTable) swap(link string) templ.Attributes {
	return templ.Attributes{
		"hx-get": link, "hx-select": "#" + t.rowsID(), "hx-target": "#" + t.rowsID(), "hx-swap": "outerHTML",
	}
}

func (t valueTable) live(p *ui.Page) templ.Attributes {
	all := t.swap(p.URL.EscapedPath())
	maps.Copy(all, templ.Attributes{
		"method": "get", "action": p.URL.EscapedPath() + "#" + t.id,
		"hx-trigger": "input delay:250ms, submit", "hx-sync": "this:replace",
	})
	return all
}

func (t valueTable) turnTo(p *ui.Page, page int) templ.Attributes {
	link := p.With(t.pageParameter(), strconv.Itoa(page))
	all := t.swap(link)
	all["href"] = link + "#" + t.id
	return all
}
