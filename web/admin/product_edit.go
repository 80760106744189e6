package admin

import (
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	"meterbook/billing/money"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

// bookForm has the handlers for one section of a price book's form.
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
	edits := parseEdits(c, product.Currency, groups...)
	err = editDraft(c, product, func() (*book.Book, error) { return draft.Apply(product.Book, draft.Section(f), edits) })
	sentTwice := billing.CodeOf(err) == billing.Refused && alreadySaved(groups, edits)
	if err != nil && !sentTwice {
		return c.Again(err, withProduct(f.show))
	}
	return c.Done(view.ProductPath(product.Product, string(f)), "draft.saved")
}

// parseEdits returns the fields that the admin changed. It drops the others from the request, so that a form which
// is shown again has whatever another admin saved in them.
func parseEdits(c *page.Context, currency money.Currency, groups ...draft.Group) draft.Edits {
	edits := draft.Edits{}
	typed := c.Page.Typed
	for _, g := range groups {
		for _, s := range g.Settings() {
			switch was := view.WasField(s); {
			case s.Kind == draft.Pasted:
				edits[s.Name] = typed.Get(s.Name) // A tab at its start is an empty cell.
			case !typed.Has(was) || c.Text(s.Name) == c.Text(was):
				typed.Del(s.Name)
			case s.Kind == draft.Wholes:
				edits[s.Name] = strings.ReplaceAll(norm.NFKC.String(c.Text(s.Name)), "−", "-")
			case s.IsAmount() && !slices.Contains(s.Choices, c.Text(s.Name)):
				// With another currency's sign it stays as it is, and is refused as no number.
				edits[s.Name], _ = c.Numbers().Amount(s.Name, c.Text(s.Name), currency)
			case s.IsPercent():
				edits[s.Name] = c.Numbers().Percent(c.Text(s.Name))
			case s.Kind.IsNumeric():
				edits[s.Name] = c.Figure(s.Name)
			default:
				typed.Set(s.Name, c.Text(s.Name)) // A box that was unticked is not sent.
				edits[s.Name] = c.Text(s.Name)
			}
		}
	}
	return edits
}

// editDraft saves what an edit makes of the draft, unless the draft has changed since the form was shown.
func editDraft(c *page.Context, product view.Product, edit func() (*book.Book, error)) error {
	if err := product.CheckRevision(seenRevision(c)); err != nil {
		return err
	}
	b, err := edit()
	if err != nil {
		return err
	}
	return c.Store.SaveDraft(c.Ctx, b, seenRevision(c))
}

func alreadySaved(groups []draft.Group, edits draft.Edits) bool {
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
		err = billing.Invalidf("", "the price book must keep product: %s; to use another ID, create a new product", product.Product)
	} else if err == nil {
		err = c.Store.SaveDraft(c.Ctx, b, seenRevision(c))
	}
	problems, isFormError := bookProblems(c, err)
	if err == nil {
		return c.Done(view.ProductPath(b.Product, "yaml"), "draft.saved")
	} else if !isFormError {
		return err
	}
	return withProduct(func(c *page.Context, product view.Product) (err error) {
		var overwritten view.Comparison
		if c.Page.Refused(billing.DraftChanged) {
			if overwritten, err = compareBooks(product.Book, b); err != nil {
				return err
			}
		}
		return c.Show(view.YAMLPage(c.Page, product, problems, overwritten))
	})(c)
}

// bookProblems calls SetFormError, and also returns the list of a price book's problems if err has one.
func bookProblems(c *page.Context, err error) (problems book.Problems, isFormError bool) {
	problems, _ = errors.AsType[book.Problems](err)
	if problems != nil {
		err = billing.Invalidf("", "the price book was not saved; fix the lines below")
	}
	return problems, c.SetFormError(err)
}
