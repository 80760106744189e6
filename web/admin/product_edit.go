package admin

import (
	"errors"
	"strings"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

// bookForm answers for one section's form.
type bookForm draft.Section

func (f bookForm) show(c *page.Context, product view.Product) error {
	groups, err := draft.Form(product.Book, draft.Section(f))
	if err != nil {
		return err
	}
	return c.Show(view.BookFormPage(c.Page, product, draft.Section(f), groups))
}

func (f bookForm) save(c *page.Context, product view.Product) error {
	groups, err := draft.Form(product.Book, draft.Section(f))
	if err != nil {
		return err
	}
	edits := typedEdits(c, groups)
	b, err := product.Book, product.CheckRevision(seenRevision(c))
	if err == nil {
		b, err = draft.Apply(b, draft.Section(f), edits)
	} else if holdsEdits(groups, edits) {
		err = nil // The form was sent twice.
	}
	if err == nil {
		err = c.Store.SaveDraft(c.Ctx, b, draft.RevisionOf(product.Book))
	}
	if err != nil {
		return c.Again(err, ofProduct(f.show))
	}
	return c.Done(view.ProductPath(b.Product, string(f)), "draft.saved")
}

// typedEdits returns the fields that the admin changed. The others are forgotten,
// so that a form which is shown again has whatever another admin put there.
func typedEdits(c *page.Context, groups []draft.Group) draft.Edits {
	edits, typed := draft.Edits{}, c.Page.Typed
	for _, g := range groups {
		for _, s := range g.Settings() {
			switch was := view.WasField(s); {
			case !typed.Has(was) || c.Text(s.Name) == c.Text(was):
				typed.Del(s.Name)
			case s.Kind == draft.Wholes:
				edits[s.Name] = strings.ReplaceAll(norm.NFKC.String(c.Text(s.Name)), "−", "-")
			default:
				typed.Set(s.Name, c.Text(s.Name)) // A box that was unticked is not sent.
				edits[s.Name] = c.Figure(s.Name)
			}
		}
	}
	return edits
}

func holdsEdits(groups []draft.Group, edits draft.Edits) bool {
	for _, g := range groups {
		for _, s := range g.Settings() {
			if text, edited := edits[s.Name]; edited && text != s.Value {
				return false
			}
		}
	}
	return len(edits) > 0
}

func showYAML(c *page.Context, product view.Product) error {
	return c.Show(view.YAMLPage(c.Page, product, nil, view.Comparison{}))
}

func saveYAML(c *page.Context, product view.Product) error {
	b, err := book.Load([]byte(c.Page.Typed.Get("source")))
	if err == nil && b.Product != product.Product {
		err = billing.Invalidf("", "the book must keep product: %s; another id is a new product", product.Product)
	} else if err == nil {
		err = c.Store.SaveDraft(c.Ctx, b, seenRevision(c))
	}
	problems, mendable := bookProblems(c, err)
	if err == nil {
		return c.Done(view.ProductPath(b.Product, "yaml"), "draft.saved")
	} else if !mendable {
		return err
	}
	return ofProduct(func(c *page.Context, product view.Product) (err error) {
		var overwritten view.Comparison
		if c.Page.Refused(billing.DraftChanged) {
			if overwritten, err = compareBooks(product.Book, b); err != nil {
				return err
			}
		}
		return c.Show(view.YAMLPage(c.Page, product, problems, overwritten))
	})(c)
}

// bookProblems is Mendable for an error that may list the faults of a book.
func bookProblems(c *page.Context, err error) (problems book.Problems, mendable bool) {
	if problems, _ = errors.AsType[book.Problems](err); problems != nil {
		err = billing.Invalidf("", "the book was not saved; mend the lines below")
	}
	return problems, c.Mendable(err)
}
