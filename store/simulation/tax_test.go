package simulation

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/rating"
	. "meterbook/store/storetest"
)

func TestAMonthsTaxAndDiscountAreWithinACentOfTheirRates(t *testing.T) {
	eachSeed(t, 2, func(t *testing.T, open func(...string) *market) {
		m := open("hour")
		start, history := m.now, map[billing.AccountID][]endedTerms{}
		for _, id := range m.accounts {
			m.Send(billing.ResourceID(id+"-hour"), "disk", "", fmt.Sprintf(`{"n": %d}`, 1+m.IntN(4))) // A few cents in every hour.
		}
		for m.now < start+30*day {
			m.now += tick * (1 + m.Int64N(4*day/tick))
			m.Skip(stamp(m.now))
			m.publish("hour", (m.now/hour+1)*hour)
			for _, id := range m.accounts {
				history[id] = append(history[id], endedTerms{m.rates[id], m.now})
				m.changeRates(id)
				m.sent = append(m.sent, m.Send(billing.ResourceID(id+"-hour"), "work", stamp(start+m.Int64N(m.now-start)), `{"n": 1}`))
			}
			voided := pick(m.dice, m.sent...)
			m.OK(m.Store.VoidEvent(m.Ctx, voided.Source, voided.ID, "sent by mistake"))
		}
		m.Skip(stamp(m.now + hour))
		for _, id := range m.accounts {
			rates := &model{terms: m.rates[id], earlierTerms: history[id]}
			discount, wantDiscount, tax, wantTax := zero, zero, zero, zero
			for paging := (billing.Paging{}); ; {
				page := Must(m.Store.FullBills(m.Ctx, id, bill.Filter{}, paging))
				for _, b := range page.Items {
					then := rates.termsOf(&period{end: b.Period.End.Unix()})
					list := fraction(rating.AmountOf(b.Lines(), "work") + rating.AmountOf(b.Lines(), "disk"))
					off := percent(list, then.discount)
					wantDiscount, wantTax = add(wantDiscount, off), add(wantTax, percent(sub(list, off), then.tax))
					discount, tax = sub(discount, fraction(rating.AmountOf(b.Lines(), book.DiscountLine))), add(tax, fraction(b.Tax))
				}
				if paging.After = page.Next; page.Next == "" {
					break
				}
			}
			if most(distance(discount, wantDiscount), distance(tax, wantTax)).Cmp(ratio(1, 100)) > 0 {
				t.Errorf("%s has a discount of %s and tax of %s, where its rates give %s and %s",
					id, amount(discount), amount(tax), amount(wantDiscount), amount(wantTax))
			}
		}
	})
}
