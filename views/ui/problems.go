package ui

import (
	"bytes"
	"context"
	"io"

	"github.com/a-h/templ"
)

// withProblems puts above a page whatever was wrong with its form that the page
// itself has not shown. So the page is rendered first, and no error is ever lost.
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

// Problems shows here, and nowhere else, what was wrong with the form.
func Problems(p *Page) templ.Component {
	list := p.problems()
	p.placed = true
	return problemList(list)
}

// TakeProblem is Problems for a page that shows it as a hint, not an error.
func (p *Page) TakeProblem() string {
	text := p.Sentences(p.problems()...)
	p.placed = true
	return text
}
