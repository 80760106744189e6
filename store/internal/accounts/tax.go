package accounts

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/tax"
	"meterbook/store/db"
)

// ApplyTaxRules gives every account without a tax rate of its own the one that some rules give it, from now on. It
// counts those whose rate or category changes. It must be the only writer.
func ApplyTaxRules(tx *db.Tx, rules tax.Rules, now time.Time) (changed int, err error) {
	rows, err := db.All(tx, func(r *Row) []any {
		return []any{
			&r.ID, &r.Country, &r.TaxID, &r.Terms.Discount, &r.Terms.Tax, &r.Terms.TaxCategory, &r.RatesChangedAt,
			&r.UsageCheckAt,
		}
	}, `SELECT id, country, tax_id, discount, tax, tax_category, rates_changed_at, usage_check_at FROM accounts
		WHERE own_tax_category = ''`)
	if err != nil {
		return 0, err
	}
	for _, r := range rows {
		rates := rules.RatesFor(r.Account)
		if rates.Equal(r.Terms) {
			continue
		}
		if err := RecordRateChange(tx, &r, now); err != nil {
			return 0, err
		}
		r.RequestUsageCheck(now) // Its unbilled usage includes tax.
		if err := tx.Send(`UPDATE accounts SET tax = $2, tax_category = $3, usage_check_at = $4 WHERE id = $1`,
			r.ID, rates.Tax, rates.TaxCategory, r.UsageCheckAt); err != nil {
			return 0, err
		}
		changed++
	}
	return changed, nil
}

// TallyTaxRules counts the accounts that each of some rules applies to.
func TallyTaxRules(tx *db.Tx, rules tax.Rules) (tax.Tally, error) {
	type group struct {
		tax.Buyer
		own   billing.TaxCategory
		count int64
	}
	tally := tax.Tally{ByRule: make([]int64, len(rules))}
	err := db.Each(tx, func(g *group) []any { return []any{&g.Country, &g.HasTaxID, &g.own, &g.count} },
		func(g group) error {
			switch i := rules.Match(g.Buyer); {
			case g.own != "":
				tally.Own += g.count
			case i < 0:
				tally.Unmatched += g.count
			default:
				tally.ByRule[i] += g.count
			}
			return nil
		}, `SELECT country, tax_id <> '', own_tax_category, COUNT(*) FROM accounts GROUP BY 1, 2, 3`)
	return tally, err
}
