package invoice

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// Draft is an invoice that is being added up. Give it each bill and order among its items, and then call Finish.
type Draft struct {
	Items   []Item // What the invoice holds.
	invoice Invoice
	rows    map[rowKey]*row
	// wholeMonths has the usage again, added up regardless of its unit price.
	wholeMonths map[rowKey]*row
}

// Draft starts the invoice that follows v, which is the zero value for an account's first. Recent is all the account's
// items after v.CoveredThrough. Those with ledger entries must be in the ledger's order.
func (v Invoice) Draft(month calendar.Period, currency money.Currency, recent []Item) *Draft {
	next := Invoice{
		Currency: currency, Period: month, AfterEntry: v.LastEntry, LastEntry: v.LastEntry, Cutoff: v.Cutoff,
		Opening: v.Closing, Closing: v.Closing, Sums: Sums{Rounded: true},
	}
	next.cutAfter(recent)
	d := &Draft{invoice: next, rows: map[rowKey]*row{}, wholeMonths: map[rowKey]*row{}}
	var left money.Amount
	for _, item := range recent {
		if !next.Covers(item) {
			left += item.Amount
		} else if !v.Covers(item) {
			d.Items = append(d.Items, item)
		}
		if item.Entry != 0 {
			d.invoice.Closing = item.Balance - left
		}
	}
	return d
}

// Finish returns the invoice, and the price of its rounding entry: what the invoice charges beyond its bills and
// orders. Unless that is zero, the caller posts it, and makes it the invoice's LastEntry.
func (d *Draft) Finish() (v Invoice, rounding wallet.Price, err error) {
	v = d.invoice
	d.joinBoundedRows()
	rows := slices.SortedFunc(maps.Values(d.rows), compareRows)
	rows = slices.DeleteFunc(rows, (*row).isEmpty)
	var net, tax exact.Number
	for _, group := range groupByTax(rows) {
		groupNet := apportion(group, v.Currency.Places())
		groupTax := groupNet.Percent(group[0].Rate).Round(v.Currency.Places(), exact.HalfUp)
		net, tax = net.Add(groupNet), tax.Add(groupTax)
		t := Tax{Rate: group[0].Rate, Category: group[0].Category}
		if t.Net, t.Amount, err = amounts(groupNet, groupTax); err != nil {
			return v, rounding, err
		}
		v.Taxes = append(v.Taxes, t)
	}
	if v.Net, v.Tax, err = amounts(net, tax); err != nil {
		return v, rounding, err
	}
	for _, r := range rows {
		v.Lines = append(v.Lines, r.lines()...)
	}

	// These sums may overflow on the way, but end small, and so are exact.
	rounding = wallet.Price{Total: v.Total(), Tax: v.Tax}
	var moves adder
	for _, item := range d.Items {
		if !item.IsCharge() {
			moves.move(item.Kind, item.Amount)
			continue
		}
		moves.move(lapsedCredit, item.Amount+item.Net+item.Tax)
		rounding.Total -= item.Net + item.Tax
		rounding.Tax -= item.Tax
	}
	v.Movements = moves.Movements
	v.Rounding = -rounding.Total
	v.Closing += v.Rounding
	return v, rounding, nil
}

// amounts converts a net and its tax, if they and their total fit.
func amounts(net, tax exact.Number) (money.Amount, money.Amount, error) {
	netAmount, netFits := money.FromNumber(net)
	taxAmount, taxFits := money.FromNumber(tax)
	if !netFits || !taxFits || !fits(netAmount, taxAmount) {
		return 0, 0, fmt.Errorf("the month's total of %s is more than an invoice can hold", net.Add(tax))
	}
	return netAmount, taxAmount, nil
}

// groupByTax divides rows by tax rate and category, the lowest rate first.
func groupByTax(rows []*row) (groups [][]*row) {
	byTax := func(a, b *row) int { return cmp.Or(a.Rate.Cmp(b.Rate), cmp.Compare(a.Category, b.Category)) }
	for _, r := range slices.SortedStableFunc(slices.Values(rows), byTax) {
		if n := len(groups); n == 0 || byTax(groups[n-1][0], r) != 0 {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], r)
	}
	return groups
}

// apportion rounds the sum of some rows once, half up, and rounds each row so that they add up to that. Those with the
// largest remainders go away from zero, so no row moves by a whole step, and one that is exact does not move. A
// negative sum is the mirror image of a positive one, so that a credit note undoes its invoice line by line.
func apportion(rows []*row, places int32) (total exact.Number) {
	for _, r := range rows {
		total = total.Add(r.net)
	}
	step := exact.Scaled(1, -places)
	if total.Sign() < 0 {
		step = step.Neg()
	}
	total = total.Round(places, exact.HalfUp)
	left := total
	remainders := make(map[*row]exact.Number, len(rows))
	for _, r := range rows {
		steps := exact.Int(1).Share(r.net, step)
		remainders[r] = steps.Sub(steps.Floor())
		r.net = steps.Floor().Mul(step)
		left = left.Sub(r.net)
	}
	largestFirst := func(a, b *row) int { return remainders[b].Cmp(remainders[a]) }
	for _, r := range slices.SortedStableFunc(slices.Values(rows), largestFirst) {
		if left.IsZero() {
			break
		}
		r.net = r.net.Add(step)
		left = left.Sub(step)
	}
	return total
}

// taxed returns a line that has only the tax rate and category of some rates.
func taxed(rates billing.AccountRates) Line { return Line{Rate: rates.Tax, Category: rates.Category()} }
