package admin

import (
	"slices"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/draft"
	"meterbook/billing/money"
	"meterbook/billing/operations"
	"meterbook/billing/rerating"
	view "meterbook/views/admin"
	"meterbook/views/ui"
	"meterbook/web/page"
)

func mountProducts(r *page.Router) {
	const sees, bills = page.StaffSees, page.StaffBills
	r.GET("/admin/products", sees, listProducts)
	r.GET("/admin/new-product", bills, newProductForm)
	r.POSTBook("/admin/new-product", bills, createProduct)

	const one = "/admin/products/:id"
	r.GET(one, sees, withProduct(showVersions))
	r.GET(one+"/versions/:version", sees, withProduct(showVersion))
	r.POST(one+"/versions/:version", bills, withProduct(restoreVersion))
	r.POST(one+"/versions/:version/correct", bills, withProduct(correctVersion))
	for _, section := range draft.Sections() {
		r.GET(one+"/"+string(section), sees, withProduct(bookForm(section).show))
		r.POST(one+"/"+string(section), bills, withProduct(bookForm(section).save))
	}
	for _, item := range draft.Addable() {
		r.GET(one+"/add-"+string(item), bills, withProduct(addForm(item).show))
		r.POSTBook(one+"/add-"+string(item), bills, withProduct(addForm(item).save))
	}
	r.GET(one+"/remove", bills, withProduct(confirmRemoval))
	r.POST(one+"/remove", bills, withProduct(removeItem))
	mountDimensions(r, one+"/dimensions")
	r.GET(one+"/yaml", sees, withProduct(showYAML))
	r.POSTBook(one+"/yaml", bills, withProduct(saveYAML))
	r.GET(one+"/review", sees, withProduct(reviewDraft))
	r.POST(one+"/examples", bills, withProduct(fixExamples))
	r.POST(one+"/publish", bills, withProduct(publishDraft))
	r.POST(one+"/replaces", bills, withProduct(chooseReplaced))
	r.POST(one+"/correct", bills, withProduct(publishCorrection))
	r.POST(one+"/discard", bills, withProduct(discardDraft))
	r.GET(one+"/what-if", sees, withProduct(showWhatIf))
	r.POST(one+"/what-if", bills, withProduct(startWhatIf))
}

type productHandler func(*page.Context, view.Product) error

// withProduct is middleware that loads the product in the URL, and shows times in its zone.
func withProduct(h productHandler) page.Handler {
	return func(c *page.Context) error {
		d, err := c.Store.Draft(c.Ctx, page.ID[billing.ProductID](c, "id"))
		if err != nil {
			return err
		}
		product := view.Product{
			Draft: d, Live: c.Page.Catalog.At(d.Product, c.Page.Now), Latest: c.Page.Catalog.Latest(d.Product),
		}
		c.Page.Concerning = d.Book
		if product.Live != nil {
			c.Page.Concerning = product.Live.Book
		}
		if d.Stored {
			product.Misses = draft.Misses(d.Book)
		}
		c.Page.Locale = c.Page.In(c.Page.Concerning.Zone)
		return h(c, product)
	}
}

func seenRevision(c *page.Context) draft.Revision { return page.Field[draft.Revision](c, "revision") }

func listProducts(c *page.Context) error {
	drafts, err := c.Store.Drafts(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.ProductsPage(c.Page, drafts))
}

func newProductForm(c *page.Context) error { return showNewProduct(c, nil) }

func showNewProduct(c *page.Context, problems book.Problems) error {
	var names []string // Those that the checklist starts from come first.
	for _, kind := range operations.BusinessKinds() {
		names = append(names, kind.Sample())
	}
	names = append(names, slices.DeleteFunc(book.SampleNames(), func(n string) bool { return slices.Contains(names, n) })...)
	var samples []view.Sample
	for _, name := range names {
		b, err := book.Sample(name)
		if err != nil {
			return err
		}
		samples = append(samples, view.Sample{File: name, Book: b})
	}
	return c.Show(view.NewProductPage(c.Page, samples, problems))
}

func createProduct(c *page.Context) error {
	b, err := newBook(c)
	if err == nil {
		err = c.Store.SaveDraft(c.Ctx, b, "")
	}
	if problems, isFormError := bookProblems(c, err); isFormError {
		return showNewProduct(c, problems)
	} else if err != nil {
		return err
	}
	return c.Done(view.PricesPath(b), "draft.begun")
}

func newBook(c *page.Context) (*book.Book, error) {
	if c.Page.Typed.Has("source") {
		return book.Load([]byte(c.Page.Typed.Get("source")))
	}
	sample, err := book.Sample(c.Text("sample"))
	if err != nil {
		return nil, billing.Invalidf("sample", "cannot be %q", c.Text("sample"))
	}
	return draft.From(sample, draft.Identity{
		Product: page.Field[billing.ProductID](c, "product"), Name: c.Text("name"),
		Currency: page.Field[money.Currency](c, "currency"), Zone: c.Text("timezone"),
	})
}

func showVersions(c *page.Context, product view.Product) error {
	if err := loadReratings(c, &product); err != nil {
		return err
	}
	return c.Show(view.VersionsPage(c.Page, product))
}

func namedVersion(c *page.Context, product view.Product) (*catalog.Edition, error) {
	n, err := strconv.Atoi(c.Param("version"))
	if e := c.Page.Catalog.Version(product.Product, billing.Version(n)); e != nil && err == nil {
		return e, nil
	}
	return nil, billing.Missing("version", c.Param("version"))
}

func showVersion(c *page.Context, product view.Product) error {
	e, err := namedVersion(c, product)
	if err != nil {
		return err
	}
	if err := loadReratings(c, &product); err != nil {
		return err
	}
	isRunning := func(r rerating.Progress) bool { return r.Version == e.Version && r.FinishedAt.IsZero() }
	if slices.ContainsFunc(product.Reratings, isRunning) {
		c.Response().Header().Set("Refresh", "3")
	}
	var changes view.Comparison
	if before := view.VersionBefore(c.Page.Catalog, e); before != nil {
		if changes, err = compareBooks(before.Book, e.Book); err != nil {
			return err
		}
	}
	return c.Show(view.VersionPage(c.Page, product, e, changes))
}

func restoreVersion(c *page.Context, product view.Product) error {
	e, err := namedVersion(c, product)
	if err == nil {
		err = c.Store.SaveDraft(c.Ctx, e.Book, seenRevision(c))
	}
	if err != nil {
		return c.Again(err, withProduct(showVersion))
	}
	return c.Done(view.ProductPath(e.Product, "review"), "draft.saved")
}

// replayStep is how long one request works on a what-if before it shows the progress.
const replayStep = 1500 * time.Millisecond

func showWhatIf(c *page.Context, product view.Product) (err error) {
	var replay *draft.Replay
	if product.Stored && product.Live != nil {
		if replay, err = c.Store.Replay(c.Ctx, product.Product, replayStep); err != nil {
			return err
		}
	}
	if replay != nil && !replay.Finished {
		c.Response().Header().Set("Refresh", "0; url="+ui.Path("/admin/products", product.Product, "what-if"))
	}
	return c.Show(view.WhatIfPage(c.Page, product, replay))
}

func startWhatIf(c *page.Context, product view.Product) error {
	if err := c.Store.StartReplay(c.Ctx, product.Product, c.Text("month") == "this"); err != nil {
		return c.Again(err, withProduct(showWhatIf))
	}
	return c.GoTo(view.ProductPath(product.Product, "what-if"))
}
