package movein

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/movein"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/imported"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// loadFacts loads what bears on a file. In a write it locks the accounts that the file adds to.
func loadFacts(o *txn.Op, file *movein.File) (f movein.Facts, err error) {
	f = movein.Facts{
		Catalog: o.Catalog, Languages: o.Languages, Now: o.Now, Owners: map[movein.Kind]map[string]billing.AccountID{},
	}
	if f.TaxRules, err = settings.TaxRules.Get(o.Tx); err != nil {
		return f, err
	}
	if f.Imported, err = imported.All(o.Tx); err != nil {
		return f, err
	}
	for _, kind := range movein.Kinds() {
		if f.Owners[kind], err = imported.Owners(o.Tx, kind, file.IDs(kind)); err != nil {
			return f, err
		}
	}
	isNew := func(id billing.AccountID) bool { return f.Owners[movein.AccountKind][string(id)] == "" }
	f.Accounts, err = loadAccounts(o, slices.DeleteFunc(file.Growing(f.Imported), isNew))
	return f, err
}

func loadAccounts(o *txn.Op, ids []billing.AccountID) (map[billing.AccountID]movein.Existing, error) {
	all := map[billing.AccountID]movein.Existing{}
	slices.Sort(ids) // Every writer locks accounts in this order.
	for _, id := range ids {
		row, err := accounts.Get(o.Tx, id)
		if err != nil {
			return nil, err
		}
		e := movein.Existing{Stored: row.Account}
		if e.LiveSubscriptions, err = subscriptions.All(o.Tx, subscriptions.Filter{Account: id, Live: true}); err != nil {
			return nil, err
		}
		live, err := resources.All(o.Tx, resources.Filter{Account: id, Live: true})
		if err != nil {
			return nil, err
		}
		for _, r := range live {
			e.LiveResources = append(e.LiveResources, r.Resource)
		}
		all[id] = e
	}
	return all, nil
}
