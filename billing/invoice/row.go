package invoice

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// A quantity can be a repeating fraction, and a sum of many such has no bound on its length. So each is rounded before
// it is added, and the sum again to hide that.
const (
	quantityPlaces = 9
	addendPlaces   = 2 * quantityPlaces
)

// row is a line that is being added up. Its net is exact, and has no limit.
type row struct {
	Line
	net     exact.Number
	earlier bool // It is for the usage of an earlier month.
	charge  int  // The position of its charge in the book.
	seen    int  // How many rows came before it.
	last    billing.BillID
	monthly bool // Its charge adds up over the month.
}

// rowKey is what the parts of one row have in common.
type rowKey struct {
	product                        billing.ProductID
	kind                           wallet.Kind
	lineType                       LineType
	earlier                        bool
	order                          billing.OrderID
	reverses                       billing.InvoiceID
	charge                         billing.ChargeID
	by                             billing.DimensionValue
	coupon                         billing.CouponCode
	category                       billing.TaxCategory
	unit, price, per, percent, tax string
}

func (r *row) key() rowKey {
	return rowKey{
		r.Product, r.Kind, r.Type, r.earlier, r.Order, r.Reverses, r.Charge, r.By, r.Coupon, r.Category,
		r.Unit, r.UnitPrice.String(), r.Per.String(), r.Discount.String(), r.Rate.String(),
	}
}

// addTo adds the row to the one that has its key.
func (r row) addTo(rows map[rowKey]*row) {
	key := r.key()
	sum := rows[key]
	if sum == nil {
		r.seen, r.last, r.Count = len(rows), r.Bill, 1
		rows[key] = new(r)
		return
	}
	if r.Bill != sum.last {
		sum.Count++
		sum.last, sum.Bill = r.Bill, 0
	}
	sum.Version = max(sum.Version, r.Version)
	sum.Covers.Start = calendar.Earlier(sum.Covers.Start, r.Covers.Start)
	sum.Covers.End = calendar.Later(sum.Covers.End, r.Covers.End)
	sum.net = sum.net.Add(r.net)
	if r.Type == UsageLine {
		sum.Quantity = sum.Quantity.Add(r.Quantity)
		sum.Charged = sum.Charged.Add(r.Charged)
	}
}

func (r row) withoutPrice() row {
	r.UnitPrice, r.Per, r.Charged = exact.Number{}, exact.Number{}, exact.Number{}
	return r
}

// isEmpty reports whether a row of bills says nothing, as when its usage was voided within the month.
func (r *row) isEmpty() bool {
	return r.Order == 0 && r.net.IsZero() && r.Quantity.Round(quantityPlaces, exact.HalfUp).IsZero()
}

// compareRows puts each product's orders first. Then come its usage of earlier months, its usage of this one, and the
// adjustments.
func compareRows(a, b *row) int {
	section := func(r *row) int {
		switch {
		case r.Order != 0:
			return 0
		case r.Kind == wallet.Adjustment:
			return 3
		case r.earlier:
			return 1
		}
		return 2
	}
	types := []LineType{
		SubscriptionLine, RefundLine, UsageLine, IncludedCreditLine, DiscountLine, CommitmentLine, CorrectionLine,
	}
	return cmp.Or(cmp.Compare(a.Product, b.Product), section(a)-section(b), cmp.Compare(a.Order, b.Order),
		slices.Index(types, a.Type)-slices.Index(types, b.Type), a.charge-b.charge,
		cmp.Compare(a.Charge, b.Charge), cmp.Compare(a.By, b.By), a.seen-b.seen)
}

// lines returns the row as a line. A month's bills can far exceed any amount, if huge ones were then corrected, and
// such a row is continued in further lines.
func (r *row) lines() (lines []Line) {
	line := r.Line
	line.Covers = calendar.Period{Start: r.Covers.Start.UTC(), End: r.Covers.End.UTC()}
	line.Quantity = r.Quantity.Round(quantityPlaces, exact.HalfUp)
	line.Charged = r.Charged.Round(quantityPlaces, exact.HalfUp)
	for rest := r.net; ; rest = rest.Sub(line.Net.Number()) {
		var fits bool
		if line.Net, fits = money.FromNumber(rest); fits {
			return append(lines, line)
		}
		line.Net = 9 * money.Limit * money.Amount(rest.Sign())
		line.UnitPrice, line.Per, line.Charged = exact.Number{}, exact.Number{}, exact.Number{}
		lines = append(lines, line)
		line.Quantity = exact.Number{}
	}
}
