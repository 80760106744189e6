package admin

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/draft"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func compareBooks(before, after *book.Book) (changes view.Comparison, err error) {
	changes.Tables = draft.TableChanges(before, after)
	if changes.Settings, err = draft.Changes(before, after); err == nil {
		changes.Hunks, err = draft.Diff(before.Source, after.Source)
	}
	return changes, err
}

func reviewDraft(c *page.Context, product view.Product) (err error) {
	var r view.Review
	if product.Stored && product.Live != nil {
		base := cmp.Or(c.Page.Catalog.Version(product.Product, product.Replaces), product.Live)
		if r.Comparison, err = compareBooks(base.Book, product.Book); err != nil {
			return err
		}
		if product.Replaces != 0 {
			err = c.Store.CheckCorrection(c.Ctx, product.Book, product.Replaces)
		} else {
			err = c.Store.CheckPublishable(c.Ctx, product.Book)
		}
		r.Stranded = billing.ReasonsOf(err)
		if err != nil && r.Stranded == nil {
			return err
		}
		if r.Stranded != nil && c.Page.Refused(billing.StrandsData) {
			c.Page.Err = nil // The page lists them.
		}
	}
	return c.Show(view.ReviewPage(c.Page, product, r))
}

// fixExamples updates or drops the example that a button names, or all that fail.
func fixExamples(c *page.Context, product view.Product) error {
	fix := draft.UpdateExamples
	which := c.Text("update")
	if which == "" {
		fix = draft.DropExamples
		which = c.Text("drop")
	}
	err := editDraft(c, product, func() (*book.Book, error) {
		return fix(product.Book, slices.DeleteFunc(product.Misses, func(m draft.Miss) bool {
			return which != "all" && which != strconv.Itoa(m.Index)
		}))
	})
	if err != nil {
		return c.Again(err, withProduct(reviewDraft))
	}
	return c.Done(view.ProductPath(product.Product, "review"), "draft.saved")
}

func publishDraft(c *page.Context, product view.Product) error {
	var effective time.Time
	latest, err := c.Whole("latest", 0)
	if text := c.Text("effective"); text != "" && err == nil {
		if effective, err = calendar.ParseTime(text, c.Page.Zone); err != nil {
			err = billing.Invalidf("effective", "must be a date like 2026-04-30")
		}
	}
	if err == nil {
		err = c.Store.PublishDraft(c.Ctx, product.Product, seenRevision(c), billing.Version(latest), effective)
	}
	if reasons := billing.ReasonsOf(err); len(reasons) == 1 && reasons[0].Code == billing.BadEffectiveDate {
		if nearest, bad := time.Parse(time.RFC3339, reasons[0].Limit); bad == nil {
			err = billing.Invalidf("effective", "must be the start of a future billing period, such as %s",
				c.Page.Time(nearest))
		}
	}
	if err != nil {
		return c.Again(err, withProduct(reviewDraft))
	}
	if c.Page.Catalog.Size() == 0 {
		return c.Done("/admin/start", "draft.published")
	}
	return c.Done(view.ProductPath(product.Product), "draft.published")
}

func discardDraft(c *page.Context, product view.Product) error {
	if err := c.Store.DiscardDraft(c.Ctx, product.Product, seenRevision(c)); err != nil {
		return c.Again(err, withProduct(reviewDraft))
	}
	return c.Done("/admin/products", "draft.discarded")
}
