package subscription

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// MoreThanCharged refuses a correction of more than is left of its order.
const MoreThanCharged billing.ReasonCode = "more_than_charged"

// Corrected is the working of an order that gives back some of an earlier one. It is stored as JSON, so the names are
// fixed.
type Corrected struct {
	Order    billing.OrderID `json:"order"`
	PlacedAt time.Time       `json:"placed_at"`
	Reason   string          `json:"reason"`
	// Charged is what that order cost before tax, and Returned what earlier refunds and corrections had given back of it.
	Charged  money.Amount `json:"charged"`
	Returned money.Amount `json:"returned,omitempty"`
	// LaterCredit is what credit had paid of that order since it went on account.
	LaterCredit money.Amount `json:"later_credit,omitempty"`
	// Lowered is what the correction took off the cash that a downgrade can refund. Its amounts are negative.
	Lowered []Spread `json:"lowered,omitempty"`
	// These parts did not reach the balance: they went to expired credit, or to undo a write-off.
	Expired  money.Amount `json:"expired,omitempty"`
	Withheld money.Amount `json:"withheld,omitempty"`
}

// ChargedNet returns what the order charges before tax, whatever it refunds besides.
func (o Order) ChargedNet() money.Amount { return o.Amount - o.Tax + o.RefundedNet() }

// Correct prices a correction of an order by a negative amount before tax. The book is that order's, and all are its
// subscription's orders so far, oldest first. LaterCredit is what credit has paid of the order since it went on account.
func Correct(b *book.Book, all []Order, original Order, laterCredit, amount money.Amount, now time.Time) (Order, error) {
	if amount >= 0 {
		return Order{}, billing.Invalidf("amount", "must be negative, since an order's correction only gives money back")
	}
	if rounded, err := b.Rounding.Round(amount.Number()); err != nil || rounded != amount {
		return Order{}, billing.Invalidf("amount", "can have at most %d decimal places", b.Rounding.Places)
	}
	charged := original.ChargedNet()
	refunded, corrected := returnedOf(original, all)
	correctedNet := corrected.Tax - corrected.Amount
	if left := max(charged-refunded-correctedNet, 0); -amount > left {
		return Order{}, billing.Refuse(billing.Because(MoreThanCharged,
			"only %s of the order is left before tax", left).About("amount", amount.String(), left.String()))
	}
	o := original
	o.ID, o.Kind, o.At = 0, Correction, now
	o.Working = Working{Terms: original.Working.Terms, UnitPrice: original.Working.UnitPrice, Corrects: &Corrected{
		Order: original.ID, PlacedAt: original.At, Charged: charged, Returned: refunded + correctedNet,
		LaterCredit: laterCredit,
	}}

	// What remains has the tax of an order for that much, so that no cent is left after several corrections.
	p := Pricing{Book: b}
	chargedTax := original.Tax + original.Working.RefundedTax
	taxLeft, err := p.round((charged - correctedNet + amount).Number().Percent(o.Working.Terms.Tax))
	if err != nil {
		return Order{}, err
	}
	o.Tax = min(taxLeft-chargedTax-corrected.Tax, 0)
	o.Amount = amount + o.Tax

	// Credit pays first, so a lower price would have taken less cash.
	refundedCash, err := p.round((charged + chargedTax).Number().Share(refunded.Number(), charged.Number()).Neg())
	cashLeft := max(original.Cash-laterCredit+original.Working.Refunded+corrected.Cash+refundedCash, 0)
	o.Credit = min(max(o.Amount+cashLeft, -original.Credit-laterCredit-corrected.Credit), 0)
	o.Cash = o.Amount - o.Credit

	if at, cancelled := cancelledAfter(original, all); cancelled { // Nothing of it remains to be delivered.
		o.Covers = calendar.Period{Start: calendar.Earlier(o.Covers.Start, at), End: calendar.Earlier(o.Covers.End, at)}
	} else {
		o.Working.Corrects.Lowered = lowered(original, all, amount.Number().Share(o.Cash.Number(), o.Amount.Number()), now)
	}
	return o, err
}

// returnedOf returns what downgrades have refunded of an order before tax, and the sums of its corrections.
func returnedOf(original Order, all []Order) (refunded money.Amount, corrected Order) {
	for i, o := range all {
		switch {
		case o.ID <= original.ID:
		case o.Kind != Correction:
			for _, part := range o.RefundParts(all[:i]) {
				if part.Of.ID == original.ID {
					refunded += part.Net
				}
			}
		case o.Working.Corrects.Order == original.ID:
			corrected.Amount += o.Amount
			corrected.Tax += o.Tax
			corrected.Cash += o.Cash
			corrected.Credit += o.Credit
		}
	}
	return refunded, corrected
}

func cancelledAfter(original Order, all []Order) (time.Time, bool) {
	for _, o := range all {
		if o.ID > original.ID && o.Units == 0 {
			return o.At, true
		}
	}
	return time.Time{}, false
}

// lowered spreads a negative amount of cash as an order's own was spread, and returns what falls after now. It takes no
// more there than downgrades have left of that order.
func lowered(original Order, all []Order, cash exact.Number, now time.Time) (parts []Spread) {
	own := original.spreads()
	total, _ := unusedCash(own).total()
	paid := replay(all)
	isOthers := func(s Spread) bool { return all[s.order-1].ID != original.ID }
	for _, s := range own {
		ahead := calendar.Period{Start: calendar.Later(s.Over.Start, now), End: s.Over.End}
		if ahead.Length() <= 0 {
			continue
		}
		left, _ := slices.DeleteFunc(paid.unused(ahead), isOthers).total()
		share := cash.Share(s.Cash, total).Mul(exact.Ratio(int64(ahead.Length()), int64(s.Over.Length())))
		if share = exact.Max(share, left.Neg()); share.Sign() < 0 {
			parts = append(parts, Spread{Over: ahead, Cash: share, Tax: s.Tax.Share(share, s.Cash)})
		}
	}
	return parts
}

// Lower takes a correction off the cash that its original paid.
func (p *Paid) Lower(original, correction Order) {
	p.lower(original, correction.Working.Corrects.Lowered)
}

// PayWithCredit takes off an order's cash what credit has paid of it since it went on account, so that no refund turns
// that into cash. All are the subscription's orders, oldest first.
func (p *Paid) PayWithCredit(all []Order, o Order, credit money.Amount, now time.Time) {
	net := credit.Number().Share(o.ChargedNet().Number(), (o.Amount + o.Working.Refunded).Number())
	p.lower(o, lowered(o, all, net.Neg(), now))
}

// lower adds negative parts to an order's cash. A refund takes from the payments before it, the latest first, so each
// part goes right behind the payment that it lowers.
func (p *Paid) lower(original Order, parts []Spread) {
	own := original.spreads()
	p.Spreads = slices.Clone(p.Spreads)
	for _, part := range parts {
		at := len(p.Spreads)
		for i, s := range p.Spreads {
			if s.Over.End.Equal(part.Over.End) && slices.ContainsFunc(own, s.equal) {
				at = i + 1
			}
		}
		p.Spreads = slices.Insert(p.Spreads, at, part)
	}
}

// equal reports whether two spreads have the same hours and amounts. A stored one does not name its order.
func (s Spread) equal(o Spread) bool {
	return s.Over.Start.Equal(o.Over.Start) && s.Over.End.Equal(o.Over.End) && s.Cash.Equal(o.Cash) && s.Tax.Equal(o.Tax)
}
