package simulation

import (
	"maps"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/store/pricing"
	. "meterbook/store/storetest"
)

// correctPrices replaces the prices of a recent period, or of a coming one, for as long as they apply.
func (l *life) correctPrices(p *product) {
	at := p.periods[max(p.settled+2-l.IntN(maxLate), 0)].start
	var i int
	for j, v := range p.versions {
		if v.from <= at {
			i = j
		}
	}
	from := max(p.versions[i].from, p.periods[0].start)
	if p.settled-p.index(from) > 3*maxLate { // The model is slow to rate that many.
		return
	}
	p.versions[i] = l.prices(p.versions[i].from)
	p.touch(from, true)
	l.publishCorrection(l.bookOf(p, p.versions[i]), at)
	l.did(correctedEdition)
}

// correctBook replaces any edition of which nothing has been archived.
func (l *monthsLife) correctBook() {
	m := l.m
	i := l.IntN(len(m.editions))
	old := m.editions[i]
	if old.from < l.archivedTo {
		return
	}
	e := l.nextEdition(old, max(old.from, 1)) // At zero it would choose new fees, which all editions share.
	e.from = old.from
	if i < len(m.editions)-1 { // A value that the next edition lacks would have to end with this one.
		maps.DeleteFunc(e.rates, func(value string, _ number) bool { return old.rates[value] == nil })
	}
	m.editions[i] = e
	l.publishCorrection(m.text(e), e.from)
}

// publishCorrection replaces the version that applies at a time. The bills must then move by what its preview said.
func (l *life) publishCorrection(text string, at instant) {
	b := Must(book.Load([]byte(text)))
	replaces := Must(l.Store.Status(l.Ctx)).Catalog.At(b.Product, time.Unix(at, 0)).Version
	l.note("correct version %d: %s", replaces, text)
	l.OK(l.Work(l.Ctx))
	before := l.billedFor(b.Product)
	_, preview, err := l.Store.PreviewEdition(l.Ctx, pricing.EditionPreview{Book: b, Replaces: replaces, Limit: time.Hour})
	l.OK(err)
	Must(l.Store.PublishCorrection(l.Ctx, b, replaces, "a slip"))
	l.OK(l.Work(l.Ctx))
	l.agree("the change in its bills, by the store and by the preview", l.billedFor(b.Product)-before, preview.Total.Change())
}

// billedFor counts the stranger's bills too, as a preview does.
func (l *life) billedFor(product billing.ProductID) money.Amount {
	sum := Must(l.Store.SumBills(l.Ctx, customer, bill.Filter{Product: product})).Total
	if l.feats[gaveIDAway] > 0 {
		sum += Must(l.Store.SumBills(l.Ctx, stranger, bill.Filter{Product: product})).Total
	}
	return sum
}
