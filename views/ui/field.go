package ui

import (
	"cmp"
	"crypto/rand"
	"maps"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"meterbook/billing/catalog"
	"meterbook/billing/money"
	"meterbook/views/locale"
)

// Field describes an input. Its Name is also how an error names it.
type Field struct {
	Name     string
	ID       string // Needed only when a page has the name twice; such a field shows no error.
	Label    string
	Help     string
	Value    string // Until something else is typed.
	Type     string
	Required bool
	Fault    string // An error that the page has worked out itself.
	Extra    templ.Attributes
}

// Option is one choice of a Select.
type Option struct {
	Value string
	Text  string
}

// Options converts a list to the options of a Select.
func Options[T any](items []T, option func(T) Option) []Option {
	options := make([]Option, len(items))
	for i, item := range items {
		options[i] = option(item)
	}
	return options
}

// OrAll puts an "All" option first, for a filter.
func OrAll(p *Page, options []Option) []Option {
	return slices.Insert(options, 0, Option{Text: p.T("all")})
}

func (f Field) id() string { return cmp.Or(f.ID, "field-"+f.Name) }

// withSubmitted returns a field with the value that was submitted for it, and its error.
func (p *Page) withSubmitted(f Field) Field {
	if f.ID != "" {
		return f
	}
	if p.Typed.Has(f.Name) && f.Type != "password" {
		f.Value = p.Typed.Get(f.Name)
	}
	if e := p.formError(); e != nil && e.Field == f.Name && !p.errShown {
		f.Fault = p.Fault(f.Label, e)
		p.errShown = true
	}
	return f
}

func (f Field) attributes() templ.Attributes {
	all := templ.Attributes{"id": f.id(), "name": f.Name, "required": f.Required, "aria-describedby": f.id() + "-about"}
	if f.Fault != "" {
		all["aria-invalid"] = "true"
	}
	maps.Copy(all, f.Extra)
	return all
}

// Live makes a GET form replace the element with an id, and the errors of some
// of its fields, as it is filled in. The whole page is fetched, so it needs no
// handler of its own and works without scripts.
func Live(path, id string, fields ...string) templ.Attributes {
	var notes []string
	for _, name := range fields {
		notes = append(notes, "#"+Field{Name: name}.id()+"-about")
	}
	return templ.Attributes{
		"method": "get", "action": path,
		"hx-get": path, "hx-trigger": "input delay:250ms, submit", "hx-sync": "this:replace",
		"hx-select": "#" + id, "hx-target": "#" + id, "hx-swap": "outerHTML", "hx-replace-url": "true",
		"hx-select-oob": strings.Join(notes, ","),
	}
}

// Once adds an idempotency key to a form, so that one which moves money is safe to send twice.
func Once() templ.Component { return Hidden("key", rand.Text()) }

// OnceLive adds an idempotency key that survives when Live replaces the form, which may happen between two clicks.
func OnceLive() templ.Component { return preservedKey(rand.Text()) }

// WordOptions returns an option for each value, whose text is the message with the id prefix.value.
func WordOptions[T ~string](p *Page, prefix string, values ...T) []Option {
	return Options(values, func(v T) Option { return Option{Value: string(v), Text: locale.Word(p.Locale, prefix, v)} })
}

// ProductOptions returns an option for each product.
func ProductOptions(p *Page, products []*catalog.Edition) []Option {
	return Options(products, func(e *catalog.Edition) Option {
		return Option{Value: string(e.Product), Text: p.Name(e.Name)}
	})
}

// CurrencyOptions returns an option for each currency in which something is sold.
func CurrencyOptions(p *Page) []Option {
	return Options(p.Catalog.Currencies(), func(c money.Currency) Option {
		return Option{Value: string(c), Text: string(c)}
	})
}
