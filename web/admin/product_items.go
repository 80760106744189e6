package admin

import (
	"meterbook/billing/book"
	"meterbook/billing/draft"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

// addForm has the handlers that add one kind of item to a draft.
type addForm draft.Item

func (f addForm) show(c *page.Context, product view.Product) error {
	form, err := draft.AddForm(product.Book, draft.Item(f))
	if err != nil {
		return err
	}
	return c.Show(view.AddItemPage(c.Page, product, draft.Item(f), form))
}

func (f addForm) save(c *page.Context, product view.Product) error {
	item := draft.Item(f)
	form, err := draft.AddForm(product.Book, item)
	if err != nil {
		return err
	}
	edits := parseEdits(c, product.Currency, form)
	err = editDraft(c, product, func() (*book.Book, error) { return draft.Add(product.Book, item, edits) })
	if err != nil {
		return c.Again(err, withProduct(f.show))
	}
	if item == draft.DimensionItem {
		return c.Done(view.TablePath(product, edits["id"]), "draft.saved")
	}
	return c.Done(view.ItemTabPath(product, item), "draft.saved")
}

func confirmRemoval(c *page.Context, product view.Product) error {
	item, id := page.Field[draft.Item](c, "item"), c.Text("id")
	var changes view.Comparison
	b, err := draft.Remove(product.Book, item, id)
	if err == nil {
		changes, err = compareBooks(product.Book, b)
	}
	if err != nil && !c.SetFormError(err) {
		return err
	}
	return c.Show(view.RemoveItemPage(c.Page, product, item, id, changes))
}

func removeItem(c *page.Context, product view.Product) error {
	item := page.Field[draft.Item](c, "item")
	err := editDraft(c, product, func() (*book.Book, error) { return draft.Remove(product.Book, item, c.Text("id")) })
	if err != nil {
		return c.Again(err, withProduct(confirmRemoval))
	}
	return c.Done(view.ItemTabPath(product, item), "draft.saved")
}
