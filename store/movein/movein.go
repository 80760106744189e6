// Package movein imports existing customers, with their balances, resources and subscriptions.
package movein

import (
	"context"
	"fmt"
	"io"
	"slices"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/movein"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/imported"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// Service has the import of customers. A store.Store embeds it.
type Service struct{ db *txn.DB }

// New returns the service for an open database.
func New(db *txn.DB) *Service { return &Service{db: db} }

// Request is a spreadsheet of customers, and how to read it.
type Request struct {
	Name    string // For the audit log.
	File    io.ReaderAt
	Size    int64
	Options movein.Options
	Preview bool // Change nothing.
}

// ImportCustomers stores all that is new in a file, or nothing if the result has any problem. Reading and checking
// the file, and so a preview, hold up no writer.
func (s *Service) ImportCustomers(ctx context.Context, r Request) (movein.Preview, error) {
	books, err := txn.Read(ctx, s.db, func(o *txn.Op) (*catalog.Catalog, error) { return o.Catalog, nil })
	if err != nil {
		return movein.Preview{}, err
	}
	file, err := movein.Read(r.File, r.Size, books, r.Options)
	if err != nil {
		return movein.Preview{}, err
	}
	preview, err := txn.Read(ctx, s.db, func(o *txn.Op) (movein.Preview, error) {
		_, preview, err := plan(o, file)
		return preview, err
	})
	if err != nil || r.Preview || !preview.CanImport() {
		return preview, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (movein.Preview, error) { return store(o, file, r.Name) })
}

func store(o *txn.Op, file *movein.File, name string) (movein.Preview, error) {
	if err := o.Hold("import customers"); err != nil {
		return movein.Preview{}, err
	}
	customers, preview, err := plan(o, file)
	if err != nil || !preview.CanImport() {
		return preview, err
	}
	for _, c := range customers {
		if err := storeCustomer(o, c); err != nil {
			return preview, fmt.Errorf("store the account %s: %w", c.Account.ID, err)
		}
	}
	return preview, o.Audit("customers.import", "", name, "accounts %d, resources %d, subscriptions %d",
		preview.New[movein.AccountKind], preview.New[movein.ResourceKind], preview.New[movein.SubscriptionKind])
}

func storeCustomer(o *txn.Op, c movein.Customer) error {
	if err := accounting.MoveIn(o, c); err != nil {
		return err
	}
	for key, digests := range c.Records {
		if err := imported.Insert(o.Tx, key, digests); err != nil {
			return err
		}
	}
	return nil
}

// plan loads what bears on a file, and has it planned. In a write it locks the accounts that the file adds to.
func plan(o *txn.Op, file *movein.File) (_ []movein.Customer, _ movein.Preview, err error) {
	f := movein.Facts{
		Catalog: o.Catalog, Languages: o.Languages, Now: o.Now, Owners: map[movein.Kind]map[string]billing.AccountID{},
	}
	if f.TaxRules, err = settings.TaxRules.Get(o.Tx); err != nil {
		return nil, movein.Preview{}, err
	}
	if f.Imported, err = imported.All(o.Tx); err != nil {
		return nil, movein.Preview{}, err
	}
	for _, kind := range movein.Kinds() {
		if f.Owners[kind], err = imported.Owners(o.Tx, kind, file.IDs(kind)); err != nil {
			return nil, movein.Preview{}, err
		}
	}
	isNew := func(id billing.AccountID) bool { return f.Owners[movein.AccountKind][string(id)] == "" }
	if f.Accounts, err = loadAccounts(o, slices.DeleteFunc(file.Growing(f.Imported), isNew)); err != nil {
		return nil, movein.Preview{}, err
	}
	customers, preview := file.Plan(f)
	return customers, preview, nil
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
