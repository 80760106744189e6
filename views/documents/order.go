package documents

import (
	"meterbook/billing/brand"
	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
	"meterbook/views/words"
)

// Order renders an order and its arithmetic as a PDF.
func Order(
	l locale.Locale, books *catalog.Catalog, look brand.Brand, o subscription.Order, parties invoice.Parties,
) (PDF, error) {
	b := books.Version(o.Product, o.Version).Book
	l = l.For(b)
	p := newLayout(l, letterhead{
		kind: l.T("col.order"), number: o.ID.String(),
		subject: l.T("title.pair", "first", words.OrderKind(l, o), "second", words.Ordered(l, b, o)),
		date:    o.At, amount: l.Money(o.Amount, b.Currency), note: words.OrderPayment(l, o), parties: parties, look: look,
	})
	p.fact(l.T("pdf.issued"), l.Time(o.At))
	p.fact(l.T("col.account"), string(o.Account))
	p.fact(l.T("col.subscription"), string(o.Subscription))
	if c := o.Working.Corrects; c != nil {
		p.fact(l.T("correct.reason"), c.Reason)
	}
	p.fact(l.T("col.plan"), words.Dotted(l.Name(b.Name), words.Plan(l, b, o.Plan), words.Region(l, b, o.Region)))
	p.fact(l.T("col.from"), l.Time(o.Covers.Start))
	p.fact(l.T("col.to"), l.Time(o.Covers.End))
	p.Section(l.T("order.working"))
	p.Rule()
	p.steps(words.OrderSteps(l, b, o)...)
	return p.finish()
}
