package store

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/explore"
	"meterbook/billing/money"
	"meterbook/store/bills"
)

// ceiling is a period, with the most that one of its records can have cost.
type ceiling struct {
	search search
	start  time.Time
	most   money.Amount
}

// DearestRecords returns those of an account's records that cost the most. It
// reads the dearest periods first, and stops at one that cost less than the last record kept.
func (s *Store) DearestRecords(ctx context.Context, account billing.AccountID, f explore.Filter, size int, effort explore.Effort) (list explore.Records, err error) {
	e, err := s.Unsettled(ctx, account, effort)
	if err != nil || e.Deferred {
		return explore.Records{Deferred: true}, err
	}
	ceilings, err := readAccount(ctx, s, account, func(o *op) (all []ceiling, err error) {
		searches, err := o.searches(account, f)
		list.ArchivedThrough = archivedThrough(searches)
		for i := 0; i < len(searches) && err == nil; i++ {
			var own []ceiling
			own, err = o.ceilings(searches[i], e)
			all = append(all, own...)
		}
		return all, err
	})
	if err != nil {
		return list, err
	}
	slices.SortFunc(ceilings, func(a, b ceiling) int {
		return cmp.Or(cmp.Compare(b.most, a.most), b.start.Compare(a.start), cmp.Compare(a.search.Product, b.search.Product))
	})
	ranking, room := explore.Ranking{Size: size}, explore.MaxRanked
	if effort == explore.Quick {
		room = quickWork
	}
	for i := 0; i < len(ceilings) && room >= 0 && ranking.Admits(ceilings[i].most.Number()); i++ {
		room -= resourceWork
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

func (o *op) ceilings(s search, e explore.Estimate) ([]ceiling, error) {
	// Only a sum or a count gives its records a cost.
	priced := map[billing.ChargeID]bool{}
	for _, edition := range o.catalog.Editions(s.Product) {
		for _, c := range edition.Charges {
			if slices.ContainsFunc(c.Meters, func(m *book.Meter) bool { return m.IsAdditive() && (s.Type == "" || m.Event.Type == s.Type) }) {
				priced[c.ID] = true
			}
		}
	}
	if len(priced) == 0 || s.Span.Length() == 0 {
		return nil, nil
	}
	starts, periods := s.Span, map[int64]ceiling{}
	starts.Start = s.period(starts.Start).Start
	add := func(part bills.Slice) error {
		if key := part.Start.Unix(); priced[part.Charge] && starts.Contains(part.Start) {
			periods[key] = ceiling{search: s, start: part.Start, most: periods[key].most + part.Amount}
		}
		return nil
	}
	err := bills.EachSlice(o.Tx, s.Account, s.Product, starts, add)
	for _, p := range e.Pending {
		for _, part := range p.Parts {
			if p.Product == s.Product && part.Amount > 0 {
				err = cmp.Or(err, add(bills.Slice{Part: part, Start: p.Period.Start}))
			}
		}
	}
	return slices.Collect(maps.Values(periods)), err
}
