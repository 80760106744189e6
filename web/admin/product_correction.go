package admin

import (
	"cmp"
	"strconv"

	"meterbook/billing"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func loadReratings(c *page.Context, product *view.Product) (err error) {
	if c.Page.Catalog.LastCorrection(product.Product) != 0 {
		product.Reratings, err = c.Store.Reratings(c.Ctx, product.Product)
	}
	return err
}

// correctVersion begins a draft from a version, to be published in its place.
func correctVersion(c *page.Context, product view.Product) error {
	e, err := namedVersion(c, product)
	if err == nil {
		err = c.Store.DraftCorrection(c.Ctx, e.Book, e.Version, seenRevision(c))
	}
	if err != nil {
		return c.Again(err, withProduct(showVersion))
	}
	return c.Done(view.PricesPath(e.Book), "rerate.begun")
}

// chooseReplaced makes the draft a correction of the form's version, or an ordinary new version if it names none.
func chooseReplaced(c *page.Context, product view.Product) error {
	replaces, err := c.Whole("replaces", 0)
	if err == nil {
		err = c.Store.DraftCorrection(c.Ctx, product.Book, billing.Version(replaces), seenRevision(c))
	}
	if err != nil {
		return c.Again(err, withProduct(reviewDraft))
	}
	return c.Done(view.ProductPath(product.Product, "review"), "draft.saved")
}

func publishCorrection(c *page.Context, product view.Product) error {
	latest, latestErr := c.Whole("latest", 0)
	replaces, replacesErr := c.Whole("replaces", 0)
	if err := cmp.Or(latestErr, replacesErr); err != nil {
		return err
	}
	e, err := c.Store.PublishDraftCorrection(c.Ctx, product.Product, seenRevision(c),
		billing.Version(latest), billing.Version(replaces), c.Text("reason"))
	switch {
	case billing.FieldOf(err) == "reason":
		return c.Again(err, withProduct(showWhatIf))
	case err != nil:
		return c.Again(err, withProduct(reviewDraft))
	}
	return c.Done(view.ProductPath(e.Product, "versions", strconv.Itoa(int(e.Version))), "draft.published")
}
