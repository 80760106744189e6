package ui

import (
	"bytes"
	"context"
	"io"

	"github.com/a-h/templ"
)

// withProblems shows above a page any form error that none of its fields has shown. To know that, it renders the
// page first.
func withProblems(p *Page) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		var body bytes.Buffer
		children := templ.GetChildren(ctx)
		ctx = templ.ClearChildren(ctx)
		if err := children.Render(ctx, &body); err != nil {
			return err
		}
		if err := Problems(p).Render(ctx, w); err != nil {
			return err
		}
		_, err := body.WriteTo(w)
		return err
	})
}

// Problems shows the form's errors, and the steps that resolve them, here instead of at the top of the page.
func Problems(p *Page) templ.Component {
	list := p.problems()
	p.errShown = true
	return problemList(list, p.links(p.resolutions()))
}

// TakeProblem returns the form's errors as text and marks them as shown, for a page that presents them as a hint.
func (p *Page) TakeProblem() string {
	text := p.Sentences(p.problems()...)
	p.errShown = true
	return text
}
