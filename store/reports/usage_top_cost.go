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

// ceiling is a period, with the most that one of its records of a type can have cost.
type ceiling struct {
	search search
	start  time.Time
	most   money.Amount
}

// TopRecordsByCost returns those of an account's records that cost the most. It
// reads the dearest periods first, and stops at one that cost less than the last record kept.
func (s *Service) TopRecordsByCost(ctx context.Context, account billing.AccountID, f explore.Filter, size int, effort explore.Effort) (list explore.Records, err error) {
	ctx = txn.ForCustomers(ctx)
	e, err := s.metering.UnbilledUsage(ctx, account, effort)
	if err != nil || e.Deferred {
		return explore.Records{Deferred: true}, err
	}
	ceilings, err := txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (all []ceiling, err error) {
		searches, err := searches(o, account, f)
		list.ArchivedThrough = archivedThrough(searches)
		for i := 0; i < len(searches) && err == nil; i++ {
			var own []ceiling
			own, err = ceilings(o, searches[i], e)
			all = append(all, own...)
		}
		return all, err
	})
	if err != nil {
		return list, err
	}
	slices.SortFunc(ceilings, func(a, b ceiling) int {
		return cmp.Or(cmp.Compare(b.most, a.most), b.start.Compare(a.start),
			cmp.Compare(a.search.Product, b.search.Product), cmp.Compare(a.search.Type, b.search.Type))
	})
	ranking, room := explore.Ranking{Size: size}, explore.MaxRanked
	if effort == explore.Quick {
		room = metering.QuickEventLimit
	}
	for i := 0; i < len(ceilings) && room >= 0 && ranking.Admits(ceilings[i].most.Number()); i++ {
		room -= metering.ResourceCostInEvents
		if _, err := (scan{search: ceilings[i].search, store: s, estimate: e}).periods(ctx, []time.Time{ceilings[i].start}, func(r bill.Record) bool {
			ranking.Add(r)
			room--
			return room >= 0
		}); err != nil {
			return list, err
		}
	}
	if list.Deferred = room < 0 && effort == explore.Quick; !list.Deferred {
		list.Items, list.Partial = ranking.Records, room < 0
	}
	return list, nil
}

func ceilings(o *txn.Op, s search, e explore.Estimate) ([]ceiling, error) {
	kinds := pricedTypes(s)
	if len(kinds) == 0 || s.Span.Length() == 0 {
		return nil, nil
	}
	type key struct {
		start int64
		kind  billing.EventType
	}
	starts, all := s.Span, map[key]ceiling{}
	starts.Start = s.period(starts.Start).Start
	add := func(part bills.DatedPart) {
		for _, kind := range kinds[part.Charge] {
			k := key{start: part.Start.Unix(), kind: kind}
			c := ceiling{search: s, start: part.Start, most: all[k].most + part.Amount}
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
	err := bills.EachPart(o.Tx, s.Account, s.Product, starts, func(part bills.DatedPart) error { add(part); return nil })
	return slices.Collect(maps.Values(all)), err
}

// pricedTypes returns the types of record that share out each charge. Only a sum or a count gives its records a cost.
func pricedTypes(s search) map[billing.ChargeID][]billing.EventType {
	kinds := map[billing.ChargeID][]billing.EventType{}
	for _, edition := range s.catalog.Editions(s.Product) {
		for _, c := range edition.Charges {
			for _, m := range c.Meters {
				if m.IsAdditive() && (s.Type == "" || m.Event.Type == s.Type) && !slices.Contains(kinds[c.ID], m.Event.Type) {
					kinds[c.ID] = append(kinds[c.ID], m.Event.Type)
				}
			}
		}
	}
	return kinds
}
