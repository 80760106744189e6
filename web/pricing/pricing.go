// Package pricing has the handlers of the public price lists and calculators.
package pricing

import (
	"net/http"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/estimate"
	view "meterbook/views/pricing"
	"meterbook/web/page"
)

// Mount adds the routes.
func Mount(r *page.Router) {
	limited := newRateLimit()
	r.GET("/pricing", page.Anyone, limited(list))
	r.GET("/pricing/:product", page.Anyone, limited(show))
	// The form is posted, since a pasted statement can be too long for a URL.
	r.POST("/pricing/:product", page.Anyone, limited(show))
}

func list(c *page.Context) error {
	products := c.Page.Catalog.OnSale("", c.Page.Now)
	if c.Account != "" {
		products = c.Page.Catalog.OnSale(c.Page.Account().Currency, c.Page.Now)
	}
	if len(products) == 1 {
		return showEdition(c, products[0])
	}
	return c.Show(view.ListPage(c.Page, products))
}

func edition(c *page.Context) (*catalog.Edition, error) {
	product := page.ID[billing.ProductID](c, "product")
	e := c.Page.Catalog.At(product, c.Page.Now)
	if text := c.Text("version"); text != "" {
		version, err := strconv.ParseInt(text, 10, 32)
		if err != nil {
			return nil, billing.Missing("version", text)
		}
		e = c.Page.Catalog.Version(product, billing.Version(version))
	}
	if e == nil {
		return nil, billing.Missing("product", product)
	}
	return e, nil
}

func show(c *page.Context) error {
	e, err := edition(c)
	if err != nil {
		return err
	}
	return showEdition(c, e)
}

func showEdition(c *page.Context, e *catalog.Edition) (err error) {
	inputs := view.Inputs(c.Page.Typed)
	isExample := c.Request().Method == http.MethodGet && view.WantsExample(e.Book, c.Page.Typed)
	if isExample {
		inputs = estimate.Example(e.Book)
	}
	anchor := editRows(c, e, inputs)
	calc := view.Calculator{
		Edition: e, Estimate: estimate.Make(e.Book, inputs), Pinned: c.Text("version") != "",
		CurveBy: c.Text(view.CurveBy), IsExample: isExample,
	}
	switch link, live := calc.Link(), c.Request().Header.Get("HX-Request") != ""; {
	case c.Request().Method != http.MethodPost || link == "":
	case live:
		c.Response().Header().Set("HX-Replace-Url", link)
	case len(calc.Problems) == 0:
		return c.GoTo(link + "#" + anchor)
	}
	calc.Curve = calc.Estimate.Curve(e.Book, calc.CurveBy)
	if calc.Curve == nil {
		calc.Curve = calc.Estimate.Curve(e.Book, "")
	}
	if calc.Shop, err = loadShop(c, e.Book); err != nil {
		return err
	}
	return c.Show(view.ProductPage(c.Page, calc))
}

// editRows adds or removes a row if its button was pressed, and returns the part of the page to go to.
func editRows(c *page.Context, e *catalog.Edition, inputs estimate.Inputs) (anchor string) {
	anchor = view.ResultID
	if row, err := strconv.Atoi(c.Text(view.DropRow)); err == nil {
		for _, in := range e.Calculator.Inputs {
			if in.InRow {
				delete(inputs, estimate.Key(in, row))
			}
		}
		anchor = view.FormID
	}
	if c.Text(view.AddRow) == "" {
		return anchor
	}
	row := estimate.Make(e.Book, inputs).SpareRow
	for _, in := range e.Calculator.Inputs {
		if row > 0 && in.InRow && in.Derive == nil {
			inputs[estimate.Key(in, row)] = in.Default
		}
	}
	return view.RowID(row)
}
