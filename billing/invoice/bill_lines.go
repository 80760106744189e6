package invoice

import (
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/wallet"
)

// Rated is a bill, with the version of the book that rated it.
type Rated struct {
	bill.Bill
	Book *book.Book
}

// AddBill adds the first bill of a period.
func (d *Draft) AddBill(b Rated) {
	for _, r := range rowsOf(b) {
		d.addBillRow(b, r, wallet.Bill)
	}
}

// Adjusted returns which of a period's earlier bills an adjustment of some net changes: the last that it exactly
// undoes, or else the first that charged anything.
func Adjusted(earlier []bill.Summary, net money.Amount) bill.Summary {
	for _, s := range slices.Backward(earlier) {
		if net < 0 && s.Total-s.Tax == -net {
			return s
		}
	}
	return earlier[max(0, slices.IndexFunc(earlier, func(s bill.Summary) bool { return s.Total > 0 }))]
}

// AddAdjustment adds the difference between a period's bill and the one before it. Original is the invoice that holds
// the bill that it changes. That is zero for this invoice, which then shows the usage as it finally stands.
//
// If a price has changed, the usage is given back at the old one and charged at the new.
func (d *Draft) AddAdjustment(b, previous Rated, original billing.InvoiceID) {
	changes := map[rowKey]*row{}
	for _, r := range rowsOf(b) {
		r.addTo(changes)
	}
	for _, r := range rowsOf(previous) {
		r.net, r.Quantity, r.Charged = r.net.Neg(), r.Quantity.Neg(), r.Charged.Neg()
		r.addTo(changes)
	}
	kind := wallet.Adjustment
	if original == 0 {
		kind = wallet.Bill
	}
	add := func(r row, kind wallet.Kind) {
		if r.givesBack() {
			r.Reverses = original
		}
		if !r.isEmpty() {
			d.addBillRow(b, r, kind)
		}
	}
	correction := row{Line: taxed(b.Statement.Terms), net: (b.Total - b.Tax).Number()}
	correction.Type, correction.Version = CorrectionLine, b.Version
	for _, r := range slices.SortedFunc(maps.Values(changes), compareRows) {
		correction.net = correction.net.Sub(r.net)
		add(*r, kind)
	}
	add(correction, wallet.Adjustment)
}

// givesBack reports whether an adjustment's row undoes some of what a bill had.
func (r *row) givesBack() bool {
	if r.Type == DiscountLine || r.Type == IncludedCreditLine {
		return r.net.Sign() > 0
	}
	return r.net.Sign() < 0 || r.net.IsZero() && r.Quantity.Sign() < 0
}

func (d *Draft) addBillRow(b Rated, r row, kind wallet.Kind) {
	r.Product, r.Kind, r.Bill, r.Covers = b.Product, kind, b.ID, b.Period
	r.earlier = Middle(b.Period).Before(d.invoice.Period.Start)
	r.addTo(d.rows)
	if r.Type == UsageLine && kind == wallet.Bill {
		r.withoutPrice().addTo(d.wholeMonths)
	}
}

// joinBoundedRows makes one row of a charge whose monthly minimum or maximum applied to some of its bills. Otherwise a
// capped server would be one line for the hours before its cap, and another for the rest.
func (d *Draft) joinBoundedRows() {
	for key, whole := range d.wholeMonths {
		atBound := d.rows[key]
		if atBound == nil || !atBound.monthly || atBound.isEmpty() {
			continue
		}
		maps.DeleteFunc(d.rows, func(_ rowKey, r *row) bool {
			return r.Charge == whole.Charge && new(r.withoutPrice()).key() == key
		})
		whole.seen = atBound.seen
		d.rows[key] = whole
	}
}

// rowsOf returns a row for each line of a bill's statement, but its tax.
func rowsOf(b Rated) (rows []row) {
	s := b.Statement
	regions := make(map[billing.ResourceID]billing.RegionID, len(s.Resources))
	for _, resource := range s.Resources {
		regions[resource.ID] = resource.Region
	}
	for _, line := range s.Lines {
		r := row{Line: taxed(s.Terms), net: line.Amount.Number()}
		r.Version = b.Version
		prices, charge := rating.ChargeOf(b.Book, line)
		switch {
		case line.Charge == book.TaxLine:
			continue
		case line.Charge == book.DiscountLine:
			r.Type, r.Discount, r.Coupon = DiscountLine, s.Terms.Discount, s.Terms.Coupon
		case charge != nil:
			r.Type, r.Charge, r.By = UsageLine, line.Charge, line.By
			r.Quantity = line.Quantity.Round(addendPlaces, exact.HalfUp)
			r.Unit = charge.Unit.In(billing.English)
			r.charge = slices.IndexFunc(b.Book.Charges, func(c *book.Charge) bool { return c.ID == line.Charge })
			r.monthly = charge.Accumulate
			r.setUnitPrice(line, charge, prices.Region(regions[resourceOf(line)]))
		case line.Charge == book.CreditLine:
			r.Type = IncludedCreditLine
		case rating.IsShortfallLine(line.Charge):
			r.Type = CommitmentLine
		default:
			r.Type = CorrectionLine
		}
		rows = append(rows, r)
	}
	return rows
}

// resourceOf returns a resource that a line charges for.
func resourceOf(line rating.Line) billing.ResourceID {
	if line.Working != nil && len(line.Working.Shares) > 0 {
		return line.Working.Shares[0].Resource
	}
	return line.Resource
}

// setUnitPrice gives a row the price of a bill's line, if one price explains its amount.
func (r *row) setUnitPrice(line rating.Line, c *book.Charge, region *book.Region) {
	w := line.Working
	if w == nil || w.Unpriced || w.Bound != "" || c.Model != book.PerUnit || c.Factor != nil {
		return
	}
	// Usage that was all free has no slice, but belongs in the same row as the rest.
	if price := c.Tiers[0].Price; len(w.Slices) > 0 {
		r.UnitPrice = w.Slices[0].Price
	} else if region != nil || !price.IsRegional() {
		r.UnitPrice = price.In(region)
	}
	if !r.HasUnitPrice() {
		return
	}
	r.Per = c.Per
	for _, s := range line.Breakdown(c).Slices {
		r.Charged = r.Charged.Add(s.Quantity.Round(addendPlaces, exact.HalfUp))
	}
	if !c.Package.IsZero() { // A book has either packages or per.
		r.Per = c.Package
		r.Charged = r.Charged.Mul(c.Package)
	}
}
