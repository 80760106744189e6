// Package movein imports existing customers, with their balances, resources and subscriptions.
package movein

import (
	"context"
	"fmt"
	"io"
	"slices"

	"meterbook/billing/catalog"
	"meterbook/billing/movein"
	"meterbook/store/accounting"
	"meterbook/store/internal/imported"
	"meterbook/store/internal/txn"
)

// customersPerBatch is how many customers share the statements that store their records and audit entries.
const customersPerBatch = 256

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
	p, err := txn.Read(ctx, s.db, func(o *txn.Op) (plan, error) {
		facts, err := loadFacts(o, file)
		if err != nil {
			return plan{}, err
		}
		return newPlan(file, facts), nil
	})
	if err == nil && !r.Preview && p.preview.CanImport() {
		checked := p
		p, err = txn.Write(ctx, s.db, func(o *txn.Op) (plan, error) { return store(o, file, checked, r.Name) })
	}
	if err != nil {
		return movein.Preview{}, err
	}
	p.preview.Forecast(p.customers, p.facts)
	return p.preview, nil
}

// plan is what a file adds under some facts.
type plan struct {
	facts     movein.Facts
	customers []movein.Customer
	preview   movein.Preview
}

func newPlan(file *movein.File, facts movein.Facts) plan {
	customers, preview := file.Plan(facts)
	return plan{facts, customers, preview}
}

// store carries out a plan, which it makes again only if the database has changed in a way that bears on it.
func store(o *txn.Op, file *movein.File, p plan, name string) (plan, error) {
	if err := o.Hold("import customers"); err != nil {
		return p, err
	}
	facts, err := loadFacts(o, file)
	if err != nil {
		return p, err
	}
	if !p.facts.StillHold(facts) {
		p = newPlan(file, facts)
	}
	if !p.preview.CanImport() {
		return p, nil
	}
	for batch := range slices.Chunk(p.customers, customersPerBatch) {
		if err := o.AuditTogether(func() error { return storeCustomers(o, batch) }); err != nil {
			return p, err
		}
	}
	added := p.preview.New
	return p, o.Audit("customers.import", "", name, "accounts %d, resources %d, subscriptions %d",
		added[movein.AccountKind], added[movein.ResourceKind], added[movein.SubscriptionKind])
}

func storeCustomers(o *txn.Op, customers []movein.Customer) error {
	for _, c := range customers {
		if err := accounting.MoveIn(o, c); err != nil {
			return fmt.Errorf("store the account %s: %w", c.Account.ID, err)
		}
	}
	return imported.Insert(o.Tx, customers)
}
