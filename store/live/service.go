// Package live answers what an account has used up to this moment, and announces what follows from it.
package live

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/explore"
	"meterbook/billing/live"
	"meterbook/billing/rating"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Service has the operations on live usage. A store.Store embeds it.
type Service struct {
	db       *txn.DB
	metering *metering.Service
	waiting  waitList
}

// New returns the service for an open database.
func New(database *txn.DB, meters *metering.Service) *Service {
	s := &Service{db: database, metering: meters}
	s.waiting.accounts = map[billing.AccountID]*waiter{}
	s.waiting.unread = map[billing.AccountID]int{}
	return s
}

// AccountUsage returns how an account stands, counting every event that has been acknowledged.
func (s *Service) AccountUsage(ctx context.Context, id billing.AccountID, effort explore.Effort) (live.Usage, error) {
	return txn.Read(txn.ForCustomers(db.WithPriority(ctx)), s.db, func(o *txn.Op) (live.Usage, error) {
		a, err := o.Account(id)
		if err != nil {
			return live.Usage{}, err
		}
		u, err := accounting.LiveUsage(o, a, effort)
		if err != nil || u.Deferred {
			return u, err
		}
		rows, err := resources.All(o.Tx, resources.Filter{Account: id, Live: true})
		running := make([]billing.Resource, len(rows))
		for i, r := range rows {
			running[i] = r.Resource
		}
		return u.Of(running, o.Catalog), err
	})
}

// ResourceUsage returns how much has been used of the quotas, included quantities and credit that a resource has.
func (s *Service) ResourceUsage(ctx context.Context, id billing.ResourceID) ([]rating.Gauge, error) {
	return txn.Read(txn.ForCustomers(db.WithPriority(ctx)), s.db, func(o *txn.Op) ([]rating.Gauge, error) {
		r, err := o.Resource(id)
		if err != nil || r.State() == billing.Released {
			return nil, err
		}
		a, err := o.Account(r.Account)
		if err != nil {
			return nil, err
		}
		e, err := metering.Unbilled(o, a, o.Now, explore.Thorough)
		return live.Usage{Estimate: e}.GaugesOf(r.Resource, planOf(o, r.Resource)), err
	})
}

func planOf(o *txn.Op, r billing.Resource) *book.Plan {
	return o.Catalog.At(r.Product, o.Now).Plan(r.Plan)
}
