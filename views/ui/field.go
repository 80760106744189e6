package ui

import (
	"cmp"
	"crypto/rand"
	"maps"
	"slices"
	"strings"

	"github.com/a-h/templ"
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

// Options makes the choices from some things.
func Options[T any](items []T, option func(T) Option) []Option {
	options := make([]Option, len(items))
	for i, item := range items {
		options[i] = option(item)
	}
	return options
}

// OrAll puts the choice of no filter first.
func OrAll(p *Page, options []Option) []Option {
	return slices.Insert(options, 0, Option{Text: p.T("all")})
}

func (f Field) id() string { return cmp.Or(f.ID, "field-"+f.Name) }

// typed lays what was sent, and what was wrong with it, over a field.
func (p *Page) typed(f Field) Field {
	if f.ID != "" {
		return f
	}
	if p.Typed.Has(f.Name) && f.Type != "password" {
		f.Value = p.Typed.Get(f.Name)
	}
	if e := p.fault(); e != nil && e.Field == f.Name && !p.placed {
		f.Fault, p.placed = p.Fault(f.Label, e), true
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
		"hx-select-oob": strings.Join(notes, ","),
		"method":        "get", "action": path, "hx-get": path, "hx-trigger": "input delay:250ms, submit", "hx-sync": "this:replace",
		"hx-select": "#" + id, "hx-target": "#" + id, "hx-swap": "outerHTML", "hx-replace-url": "true",
	}
}

// Once makes a form that moves money safe to send twice.
func Once() templ.Component { return Hidden("key", rand.Text()) }

// OnceLive is Once for the form that Live replaces, which may happen between two clicks.
func OnceLive() templ.Component { return keptKey(rand.Text()) }
