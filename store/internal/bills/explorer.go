package bills

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/db"
)

// DatedPart is a part of a bill, with its product and the start of its period.
type DatedPart struct {
	rating.Part
	Product billing.ProductID
	Start   time.Time
}

// EachPart visits the parts of an account's bills whose periods start in a span, in the order of their periods.
func EachPart(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, starts calendar.Period, visit func(DatedPart) error,
) error {
	w := startingIn(account, product, starts)
	return db.Each(tx, func(s *DatedPart) []any {
		return []any{&s.Product, &s.Start, &s.Resource, &s.Plan, &s.Region, &s.Charge, &s.By, &s.Amount}
	}, visit, `SELECT product, period_start, resource_id, plan, region, charge, by_value, amount
		FROM bill_parts`+w.String()+` ORDER BY period_start`, w.Args...)
}

// EachTotal is EachPart with each bill as one part, which is less to read for an account of many resources.
func EachTotal(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, starts calendar.Period, visit func(DatedPart) error,
) error {
	w := startingIn(account, product, starts)
	return db.Each(tx, func(s *DatedPart) []any { return []any{&s.Product, &s.Start, &s.Amount} },
		visit, `SELECT product, period_start, total FROM bills`+w.String()+` ORDER BY period_start`, w.Args...)
}

func startingIn(account billing.AccountID, product billing.ProductID, starts calendar.Period) *db.Where {
	return new(db.Where).
		And(`account_id = ? AND period_start >= ? AND period_start < ?`, account, starts.Start, starts.End).
		AndIf(product != "", `product = ?`, product)
}

// billsPerRead is how many bills ListByDay reads at a time: some ten days of hours.
const billsPerRead = 250

// ListByDay is List with each product's hourly bills of a day as one entry. A page ends with a whole day.
func ListByDay(
	tx *db.Tx, account billing.AccountID, f bill.Filter, zone *time.Location, p billing.Paging,
) (runs billing.Page[bill.Run], err error) {
	var day calendar.Period
	var last bill.Summary
	size := p.Size()
	firstOfDay := 0
	p.Limit = billsPerRead
	read := func(p billing.Paging) (billing.Page[bill.Summary], error) { return List(tx, account, f, p) }
	for s, err := range billing.AllItems(p, read) {
		if err != nil {
			return runs, err
		}
		if !day.Contains(s.Period.Start) {
			if len(runs.Items) >= size {
				runs.Next = billing.Cursor(fmt.Sprintf("%d.%d", last.Period.Start.UnixMicro(), int64(last.ID)))
				break
			}
			day = calendar.Day.At(s.Period.Start, zone)
			firstOfDay = len(runs.Items)
		}
		runs.Items = bill.Join(runs.Items, firstOfDay, s)
		last = s
	}
	return runs, nil
}
