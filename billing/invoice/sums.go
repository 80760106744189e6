package invoice

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// Item is a bill, an order, or another movement of money.
type Item struct {
	Entry   billing.EntryID // Zero on a bill whose total is zero.
	Kind    wallet.Kind
	At      time.Time
	Amount  money.Amount // The change in the balance.
	Balance money.Amount // After the entry.

	// These are set on a bill or an order.
	Bill    billing.BillID
	Order   billing.OrderID
	Product billing.ProductID
	Version billing.Version
	Covers  calendar.Period
	Net     money.Amount
	Tax     money.Amount
	Rate    exact.Number // The tax rate, in per cent.

	// RefundNet and RefundTax are the negative part of an order that refunds some terms, and may charge for others.
	RefundNet money.Amount
	RefundTax money.Amount
}

// IsCharge reports whether the item is a bill or an order.
func (i Item) IsCharge() bool { return i.Bill != 0 || i.Order != 0 }

// Sums are the totals of an invoice's items. They are stored as JSON, so the names are fixed.
type Sums struct {
	// Rounded says that the amounts are in the currency's places, and that the lines say what was sold. It is false
	// on a statement, which is what format 9 issued.
	Rounded bool         `json:"rounded,omitempty"`
	Lines   []Line       `json:"lines"`
	Net     money.Amount `json:"net"`
	Taxes   []Tax        `json:"taxes"`
	Tax     money.Amount `json:"tax"`
	// Movements are the other changes of the balance: Opening + Movements − Total = Closing. The rounding entry is
	// part of the total, and so is not among them.
	Movements []Movement `json:"movements"`
	// Rounding is what the rounding entry added to the balance: what the bills and orders took, less the total.
	Rounding money.Amount `json:"rounding,omitempty"`
}

// Total is what was charged, with tax.
func (s Sums) Total() money.Amount { return s.Net + s.Tax }

// Collectable is what the invoice adds to those to be paid: its total without the refunds that undid a write-off, which
// the customer does not get.
func (s Sums) Collectable() money.Amount {
	total := s.Total()
	for _, m := range s.Movements {
		if m.Kind == wallet.RefundWithheld {
			total -= m.Amount
		}
	}
	return total
}

// IsStatement reports whether the sums are those of format 9: exact, with a line for each product and kind.
func (s Sums) IsStatement() bool { return !s.Rounded }

// Kind tells an invoice from a credit note.
type Kind string

// The kinds of invoice.
const (
	KindInvoice    Kind = "invoice"
	KindCreditNote Kind = "credit_note"
)

// Kind returns KindCreditNote if the total is negative. A credit note's amounts keep their signs, so what it gives
// back is negative. A statement is never a credit note.
func (s Sums) Kind() Kind {
	if s.Rounded && s.Total() < 0 {
		return KindCreditNote
	}
	return KindInvoice
}

// HasCharges reports whether anything was sold or given back. If not, the month had only other movements of money,
// such as top-ups, and the invoice is for nothing.
func (s Sums) HasCharges() bool { return len(s.Lines) > 0 }

// HasOnlyOpeningBalance reports whether nothing happened in the month but that the account was moved in.
func (s Sums) HasOnlyOpeningBalance() bool {
	isOther := func(m Movement) bool { return m.Kind != wallet.OpeningBalance && m.Kind != wallet.OpeningReversed }
	return !s.HasCharges() && len(s.Movements) > 0 && !slices.ContainsFunc(s.Movements, isOther)
}

// Tax is the net and the tax at one rate and category. Every line is in exactly one, even at a rate of zero.
//
// A statement has none for a rate of zero, and its amounts add up what was charged without being rounded again.
type Tax struct {
	Rate     exact.Number        `json:"rate"`
	Category billing.TaxCategory `json:"category,omitempty"` // Empty only on a statement.
	// Refund marks a statement's row for the tax that refunds returned. It has no rate, since a refund returns the tax that
	// was paid.
	Refund bool         `json:"refund,omitempty"`
	Net    money.Amount `json:"net"`
	Amount money.Amount `json:"amount"`
}

// Movement totals one kind of balance change that is not a charge. It is negative for money out.
type Movement struct {
	Kind   wallet.Kind  `json:"kind"`
	Amount money.Amount `json:"amount"`
}

// lapsedCredit is the movement for the part of a bill that bypassed the balance, because credit that has since
// expired paid it or was given it back.
const lapsedCredit wallet.Kind = "lapsed_credit"

// addUp sums up the items of a statement.
func addUp(items []Item) (Sums, error) {
	var a adder
	for _, item := range items {
		if !item.IsCharge() {
			a.move(item.Kind, item.Amount)
			continue
		}
		a.charge(item)
		a.move(lapsedCredit, item.Amount+item.Net+item.Tax)
	}
	slices.SortStableFunc(a.Lines, func(x, y Line) int {
		return cmp.Or(cmp.Compare(x.Product, y.Product), cmp.Compare(kindOrder(x.Kind), kindOrder(y.Kind)))
	})
	var err error
	a.Net, a.Tax, err = amounts(a.net, a.tax)
	return a.Sums, err
}

// kindOrder is the position of a kind among a product's lines.
func kindOrder(kind wallet.Kind) int {
	return slices.Index([]wallet.Kind{wallet.Bill, wallet.Adjustment, wallet.Order, wallet.Refund}, kind)
}

// adder totals an invoice's items. A month's bills can far exceed any balance, as when huge ones were voided. So
// the totals are kept as exact numbers, and a row that would overflow is continued in a new one.
type adder struct {
	Sums
	net, tax exact.Number
}

// fits reports whether an amount can be added to a sum without overflow.
func fits(sum, amount money.Amount) bool { return (sum+amount > sum) == (amount > 0) }

func (a *adder) charge(item Item) {
	line := findOrAppend(&a.Lines, func(l Line) bool {
		return l.Product == item.Product && l.Kind == item.Kind && fits(l.Net, item.Net)
	})
	line.Product = item.Product
	line.Kind = item.Kind
	line.Version = max(line.Version, item.Version)
	line.Count++
	line.Net += item.Net
	a.net = a.net.Add(item.Net.Number())

	refund := Tax{Refund: true, Net: item.RefundNet, Amount: item.RefundTax}
	if item.Kind == wallet.Refund && refund.Net == 0 { // Format 9 recorded no parts.
		refund.Net, refund.Amount = item.Net, item.Tax
	}
	a.addTax(refund)
	if item.Kind != wallet.Refund || item.Net != refund.Net {
		a.addTax(Tax{Rate: item.Rate, Net: item.Net - refund.Net, Amount: item.Tax - refund.Amount})
	}
}

func (a *adder) addTax(part Tax) {
	if part.Amount == 0 && part.Rate.IsZero() {
		return
	}
	row := findOrAppend(&a.Taxes, func(t Tax) bool {
		return t.Refund == part.Refund && t.Rate.Equal(part.Rate) && fits(t.Net, part.Net) && fits(t.Amount, part.Amount)
	})
	row.Rate = part.Rate
	row.Refund = part.Refund
	row.Net += part.Net
	row.Amount += part.Amount
	a.tax = a.tax.Add(part.Amount.Number())
}

func (a *adder) move(kind wallet.Kind, amount money.Amount) {
	if amount != 0 {
		m := findOrAppend(&a.Movements, func(m Movement) bool { return m.Kind == kind && fits(m.Amount, amount) })
		m.Kind = kind
		m.Amount += amount
	}
}

// findOrAppend returns the first element that matches. If none does, it appends a zero element and returns that.
func findOrAppend[T any](list *[]T, matches func(T) bool) *T {
	i := slices.IndexFunc(*list, matches)
	if i < 0 {
		var zero T
		i = len(*list)
		*list = append(*list, zero)
	}
	return &(*list)[i]
}

// Equal reports whether two sums agree in every figure.
func (s Sums) Equal(o Sums) bool {
	return s.Rounded == o.Rounded && s.Net == o.Net && s.Tax == o.Tax && s.Rounding == o.Rounding &&
		slices.EqualFunc(s.Lines, o.Lines, Line.equal) && slices.Equal(s.Movements, o.Movements) &&
		slices.EqualFunc(s.Taxes, o.Taxes, func(a, b Tax) bool {
			return a.Rate.Equal(b.Rate) && a.Category == b.Category && a.Refund == b.Refund &&
				a.Net == b.Net && a.Amount == b.Amount
		})
}

// Next returns the figures of the statement that follows v, which is the zero value for an account's first. The items
// that have ledger entries must be in the ledger's order. Draft starts an invoice.
func (v Invoice) Next(period calendar.Period, items []Item) (next Invoice, err error) {
	next = Invoice{
		Period: period, AfterEntry: v.LastEntry, LastEntry: v.LastEntry, Opening: v.Closing, Closing: v.Closing,
	}
	for _, item := range items {
		if item.Entry != 0 {
			next.LastEntry, next.Closing = item.Entry, item.Balance
		}
	}
	next.Sums, err = addUp(items)
	return next, err
}

// Moved is the total of the movements.
func (s Sums) Moved() (sum money.Amount) {
	for _, m := range s.Movements {
		sum += m.Amount
	}
	return sum
}

// ExpectedClosing is the closing balance that follows from the invoice's other figures. It must equal Closing.
func (v Invoice) ExpectedClosing() money.Amount { return v.Opening + v.Moved() - v.Total() }
