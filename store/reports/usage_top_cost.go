package reports

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/explore"
	"meterbook/billing/money"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// costCeiling is a period, with the most that one of its records of a type can have cost.
type costCeiling struct {
	search search
	start  time.Time
	most   money.Amount
}

// TopRecordsByCost returns the records of an account that cost the most. It reads the most expensive periods first, and
// stops at one that cost less than the last record kept.
func (s *Service) TopRecordsByCost(
	ctx context.Context, account billing.AccountID, f explore.Filter, size int, effort explore.Effort,
) (list explore.Records, err error) {
	ctx = txn.ForCustomers(ctx)
	e, err := s.metering.UnbilledUsage(ctx, account, effort)
	if err != nil || e.Deferred {
		return explore.Records{Deferred: true}, err
	}
	ceilings, err := txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]costCeiling, error) {
		searches, err := newSearches(o, account, f)
		if err != nil {
			return nil, err
		}
		list.ArchivedThrough = archivedThrough(searches)
		return highestCeilingsFirst(o, searches, e)
	})
	if err != nil {
		return list, err
	}

	ranking := explore.Ranking{Size: size}
	readsLeft := explore.MaxRanked
	if effort == explore.Quick {
		readsLeft = metering.QuickEventLimit
	}
	rank := func(r bill.Record) bool {
		ranking.Add(r)
		readsLeft--
		return readsLeft >= 0
	}
	for _, c := range ceilings {
		if readsLeft < 0 || !ranking.Admits(c.most.Number()) {
			break
		}
		readsLeft -= metering.ResourceCostInEvents
		reader := scan{search: c.search, db: s.db, estimate: e}
		if _, err := reader.visitPeriods(ctx, []time.Time{c.start}, rank); err != nil {
			return list, err
		}
	}
	if readsLeft < 0 && effort == explore.Quick {
		list.Deferred = true
		return list, nil
	}
	list.Items = ranking.Records
	list.Partial = readsLeft < 0
	return list, nil
}

func highestCeilingsFirst(o *txn.Op, searches []search, e explore.Estimate) (all []costCeiling, err error) {
	for _, s := range searches {
		own, err := costCeilings(o, s, e)
		if err != nil {
			return nil, err
		}
		all = append(all, own...)
	}
	slices.SortFunc(all, func(a, b costCeiling) int {
		return cmp.Or(cmp.Compare(b.most, a.most), b.start.Compare(a.start),
			cmp.Compare(a.search.Product, b.search.Product), cmp.Compare(a.search.Type, b.search.Type))
	})
	return all, nil
}

// costCeilings adds up a search's billed and estimated charges, by period and type of event.
func costCeilings(o *txn.Op, s search, e explore.Estimate) ([]costCeiling, error) {
	kinds := pricedTypes(s)
	if len(kinds) == 0 || s.Span.Length() == 0 {
		return nil, nil
	}
	type key struct {
		start int64
		kind  billing.EventType
	}
	all := map[key]costCeiling{}
	starts := s.Span
	starts.Start = s.period(starts.Start).Start
	add := func(part bills.DatedPart) {
		for _, kind := range kinds[part.Charge] {
			k := key{start: part.Start.Unix(), kind: kind}
			c := costCeiling{search: s, start: part.Start, most: all[k].most + part.Amount}
			c.search.Type = kind
			all[k] = c
		}
	}
	for _, p := range e.Pending {
		for _, part := range p.Parts {
			if p.Product == s.Product && starts.Contains(p.Period.Start) && part.Amount > 0 {
				add(bills.DatedPart{Part: part, Start: p.Period.Start})
			}
		}
	}
	err := bills.EachPart(o.Tx, s.Account, s.Product, starts, func(part bills.DatedPart) error {
		add(part)
		return nil
	})
	return slices.Collect(maps.Values(all)), err
}

// pricedTypes returns the types of event whose records share each charge. Only a sum or a count gives its records a cost.
func pricedTypes(s search) map[billing.ChargeID][]billing.EventType {
	kinds := map[billing.ChargeID][]billing.EventType{}
	for _, edition := range s.catalog.Editions(s.Product) {
		for _, c := range edition.Charges {
			for _, m := range c.Meters {
				if !m.IsAdditive() || s.Type != "" && m.Event.Type != s.Type {
					continue
				}
				if !slices.Contains(kinds[c.ID], m.Event.Type) {
					kinds[c.ID] = append(kinds[c.ID], m.Event.Type)
				}
			}
		}
	}
	return kinds
}
