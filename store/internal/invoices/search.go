package invoices

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/store/db"
)

// List returns a page of the invoices that match a filter at a time.
func List(tx *db.Tx, f invoice.Filter, now time.Time, p billing.Paging) (billing.Page[invoice.Invoice], error) {
	return list.Page(tx, matching(f, now), p)
}

// Find is List with what remains to be paid of each invoice.
func Find(tx *db.Tx, f invoice.Filter, now time.Time, p billing.Paging) (billing.Page[invoice.Invoice], error) {
	page, err := List(tx, f, now, p)
	for i := 0; i < len(page.Items) && err == nil; i++ {
		page.Items[i].Receivable, err = Receivable(tx, page.Items[i].ID, now)
	}
	return page, err
}

// matching returns a filter's conditions on the table invoices.
func matching(f invoice.Filter, now time.Time) *db.Where {
	ends := f.PeriodEnds()
	where := new(db.Where).
		AndIf(f.Account != "", `account_id = ?`, f.Account).
		AndIf(!f.Month.IsZero(), `period_end >= ? AND period_end < ?`, ends.Start, ends.End)
	if f.Unpaid {
		where.And(`id IN (SELECT v.id` + unpaidOf(where, f.Account) + `)`)
	}
	switch f.Status {
	case invoice.Paid:
		where.And(`id NOT IN (SELECT v.id` + unpaidOf(where, f.Account) + `)`)
	case invoice.Open, invoice.Overdue:
		where.And(`id IN (SELECT v.id`+unpaidOf(where, f.Account)+` AND `+status+` = ?)`, now, f.Status)
	}
	return where
}

// unpaidOf returns the FROM and WHERE for the unpaid invoices of an account, or of all. They are found from the accounts
// in debt, so the paid ones cost nothing. CROSS JOIN keeps SQLite to that order.
func unpaidOf(where *db.Where, account billing.AccountID) string {
	unpaid := ` FROM accounts a CROSS JOIN invoices v WHERE v.account_id = a.id AND ` + isUnpaid
	if account != "" {
		unpaid += where.Bind(` AND a.id = ?`, account)
	}
	return unpaid
}

// Totals adds up the invoices that match a filter at a time, by currency.
func Totals(tx *db.Tx, f invoice.Filter, now time.Time) (totals []invoice.CurrencyTotal, err error) {
	var total, due, late db.Sum
	where := matching(f, now)
	if err := db.Each(tx, func(t *invoice.CurrencyTotal) []any {
		return []any{&t.Currency, &t.Count, &total.Units, &total.Millionths}
	}, func(t invoice.CurrencyTotal) error {
		t.Total = total.Number()
		totals = append(totals, t)
		return nil
	}, `SELECT currency, COUNT(*), `+db.SumOf("amount")+` FROM invoices`+where.String()+
		` GROUP BY currency ORDER BY currency`, where.Args...); err != nil || f.Status == invoice.Paid {
		return totals, err
	}

	where = new(db.Where)
	unpaid := `SELECT a.currency, ` + amountDue + ` AS due, ` + where.Bind(status, now) + ` AS status` +
		unpaidOf(where, f.Account)
	if ends := f.PeriodEnds(); !f.Month.IsZero() {
		unpaid += where.Bind(` AND v.period_end >= ? AND v.period_end < ?`, ends.Start, ends.End)
	}
	where.AndIf(f.Status != "", `status = ?`, f.Status)
	err = db.Each(tx, func(t *invoice.CurrencyTotal) []any {
		return []any{&t.Currency, &due.Units, &due.Millionths, &late.Units, &late.Millionths}
	}, func(t invoice.CurrencyTotal) error {
		i := slices.IndexFunc(totals, func(all invoice.CurrencyTotal) bool { return all.Currency == t.Currency })
		totals[i].Due = due.Number()
		totals[i].Overdue = late.Number()
		return nil
	}, `SELECT currency, `+db.SumOf("due")+`, `+db.SumOf("CASE WHEN status = 'overdue' THEN due ELSE 0 END")+
		` FROM (`+unpaid+`) unpaid`+where.String()+` GROUP BY currency`, where.Args...)
	return totals, err
}
