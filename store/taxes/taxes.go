// Package taxes keeps the operator's tax rules.
package taxes

import (
	"context"

	"meterbook/billing/tax"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

// Service has the operations on tax rules. A store.Store embeds it.
type Service struct{ db *txn.DB }

// New returns the service for an open database.
func New(db *txn.DB) *Service { return &Service{db: db} }

// TaxRules returns the tax rules, in their order. They are public, since a registration form depends on them.
func (s *Service) TaxRules(ctx context.Context) (tax.Rules, error) {
	ctx = txn.ForAnyone(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (tax.Rules, error) { return settings.TaxRules.Get(o.Tx) })
}

// TallyTaxRules counts the accounts that each of some rules applies to, or would.
func (s *Service) TallyTaxRules(ctx context.Context, rules tax.Rules) (tax.Tally, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (tax.Tally, error) { return accounts.TallyTaxRules(o.Tx, rules) })
}

// EditTaxRules changes the tax rules, and returns them. For each account that they give another rate, that is a change of
// its rate from now on. The edit is given the rules as they are, and may be called more than once.
func (s *Service) EditTaxRules(ctx context.Context, edit func(tax.Rules) (tax.Rules, error)) (tax.Rules, error) {
	return txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (tax.Rules, error) {
		rules, err := settings.TaxRules.Get(o.Tx)
		if err != nil {
			return nil, err
		}
		if rules, err = edit(rules); err != nil {
			return nil, err
		}
		if rules, err = rules.Checked(); err != nil {
			return nil, err
		}
		if err := settings.TaxRules.Put(o.Tx, rules); err != nil {
			return nil, err
		}
		changed, err := accounts.ApplyTaxRules(o.Tx, rules, o.Now)
		if err != nil {
			return nil, err
		}
		return rules, o.Audit("tax_rules.change", "", "", "accounts with a new rate: %d; rules: %s", changed, rules)
	})
}
