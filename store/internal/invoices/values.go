package invoices

import (
	"cmp"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// ValueTotals adds up the bills among an account's items, by product and by the value of a dimension.
func ValueTotals(tx *db.Tx, account billing.AccountID, items []invoice.Item) ([]invoice.ValueTotal, error) {
	bills := map[billing.BillID]invoice.Item{}
	var starts calendar.Period
	for _, item := range items {
		if item.Bill != 0 {
			bills[item.Bill] = item
			starts.Start = calendar.Soonest(starts.Start, item.Covers.Start)
			starts.End = calendar.Later(starts.End, item.Covers.End)
		}
	}
	if len(bills) == 0 {
		return nil, nil
	}
	type key struct {
		product billing.ProductID
		by      billing.DimensionValue
	}
	type part struct {
		bill   billing.BillID
		by     billing.DimensionValue
		amount money.Amount
	}
	totals := map[key]invoice.ValueTotal{}
	add := func(p part) error {
		if item, held := bills[p.bill]; held {
			k := key{item.Product, p.by}
			totals[k] = invoice.ValueTotal{
				Product: item.Product, Version: max(totals[k].Version, item.Version), By: p.by,
				Amount: totals[k].Amount.Add(p.amount.Number()),
			}
		}
		return nil
	}
	err := db.Each(tx, func(p *part) []any { return []any{&p.bill, &p.by, &p.amount} }, add,
		`SELECT bill_id, by_value, amount FROM bill_parts
		WHERE account_id = $1 AND period_start >= $2 AND period_start < $3 AND by_value <> ''`,
		account, starts.Start, starts.End)
	return slices.SortedFunc(maps.Values(totals), func(a, b invoice.ValueTotal) int {
		return cmp.Or(cmp.Compare(a.Product, b.Product), b.Amount.Cmp(a.Amount), cmp.Compare(a.By, b.By))
	}), err
}
