package admin

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

// bulkAction renews or cancels subscriptions of several customers. Each part of a batch is one transaction, so one
// that is refused does not block the others.
type bulkAction struct {
	cancels bool
	// order previews a part if there are no consents, and otherwise places it.
	order func(c *page.Context, b view.Batch, part view.BatchPart, consents []accounting.Consent,
		key store.IdempotencyKey) ([]subscription.Quote, error)
}

var (
	bulkRenewal      = bulkAction{order: renewPart}
	bulkCancellation = bulkAction{order: cancelPart, cancels: true}
)

func renewPart(
	c *page.Context, b view.Batch, part view.BatchPart, consents []accounting.Consent, key store.IdempotencyKey,
) ([]subscription.Quote, error) {
	renewals := make([]accounting.Renewal, len(part.IDs))
	for i, id := range part.IDs {
		renewals[i] = accounting.Renewal{ID: id, Months: b.Months}
		if consents != nil {
			renewals[i].Consent = consents[i]
		}
	}
	return c.Store.RenewMany(c.Ctx, renewals, consents == nil, key)
}

func cancelPart(
	c *page.Context, _ view.Batch, part view.BatchPart, consents []accounting.Consent, key store.IdempotencyKey,
) ([]subscription.Quote, error) {
	consent := accounting.Consent{Preview: true}
	if consents != nil {
		consent = accounting.Consent{Amount: consents[0].Amount, Key: key}
	}
	q, err := c.Store.Cancel(c.Ctx, accounting.Cancellation{ID: part.IDs[0], Consent: consent})
	return []subscription.Quote{q}, err
}

// read divides the form's subscriptions into parts. A customer's renewals are one part, since they share a balance.
func (k bulkAction) read(c *page.Context) (b view.Batch, err error) {
	if b.IDs, err = page.Ticked[billing.SubscriptionID](c, "id"); err != nil {
		return b, err
	}
	for _, id := range b.IDs {
		s, err := c.Store.Subscription(c.Ctx, id)
		if err != nil {
			return b, err
		}
		b.Terms = append(b.Terms, c.Page.Book(s.Product).Renewal.Months...)
		i := slices.IndexFunc(b.Parts, func(p view.BatchPart) bool { return p.Customer.ID == s.Account })
		if i < 0 || k.cancels {
			customer, err := c.Store.Account(c.Ctx, s.Account)
			if err != nil {
				return b, err
			}
			i = len(b.Parts)
			b.Parts = append(b.Parts, view.BatchPart{Customer: customer})
		}
		b.Parts[i].IDs = append(b.Parts[i].IDs, id)
	}
	slices.Sort(b.Terms)
	b.Terms = slices.Compact(b.Terms)
	b.Cancels = k.cancels
	shortest := 1
	if len(b.Terms) > 0 {
		shortest = b.Terms[0]
	}
	months, err := c.Whole("months", int64(shortest))
	b.Months = int(months)
	return b, err
}

func (k bulkAction) form(c *page.Context) error {
	b, err := k.read(c)
	if err != nil {
		return err
	}
	for i, part := range b.Parts {
		quotes, err := k.order(c, b, part, nil, "")
		b.Parts[i].Reasons = billing.ReasonsOf(err)
		if err == nil {
			b.Parts[i].Quotes = quotes
		} else if billing.CodeOf(err) != billing.Refused {
			return err
		}
	}
	return c.Show(view.BatchPage(c.Page, b))
}

func (k bulkAction) confirm(c *page.Context) error {
	b, err := k.read(c)
	if err != nil {
		return err
	}
	var left []string
	for i, part := range b.Parts {
		if err := k.place(c, b, part, keyOfPart(c, i)); billing.CodeOf(err) == billing.Refused {
			for _, id := range part.IDs {
				left = append(left, string(id))
			}
		} else if err != nil {
			return err
		}
	}
	switch {
	case len(left) > 0:
		keepOnly(c, left, len(b.IDs))
		reason := billing.Because(billing.PriceMoved, "the prices or terms have changed since they were shown")
		return c.Again(billing.Refuse(reason), k.form)
	case len(b.IDs) == 1:
		return c.Done(view.SubscriptionPath(b.IDs[0]), b.Key()+".done")
	}
	return c.Done("/admin/renewals", b.Key()+".done")
}

func (k bulkAction) place(c *page.Context, b view.Batch, part view.BatchPart, key store.IdempotencyKey) (err error) {
	consents := make([]accounting.Consent, len(part.IDs))
	for i, id := range part.IDs {
		if consents[i], err = portal.Consent(c, slices.Index(b.IDs, id)); err != nil {
			return err
		}
	}
	_, err = k.order(c, b, part, consents, key)
	return err
}
