package metering

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// importHold keeps settlement from billing half a file. If the import is
// interrupted, what it stored is settled after this.
const importHold = 30 * time.Minute

// Import stores a file's events in batches: Check them all, Prepare, Store the good ones, and Finish.
type Import struct {
	store   *Service
	product billing.ProductID
	account billing.AccountID // Who gets the resources that are missing; may be empty.
	missing map[billing.ResourceID]time.Time
	marks   marks

	// Elsewhere counts, by source, the checked events whose ids are stored under another.
	Elsewhere map[billing.Source]int
}

// NewImport starts an import. With an account, it will create the resources that are missing.
func (s *Service) NewImport(ctx context.Context, product billing.ProductID, account billing.AccountID) (*Import, error) {
	im := &Import{store: s, product: product, account: account, missing: map[billing.ResourceID]time.Time{}, marks: marks{}, Elsewhere: map[billing.Source]int{}}
	return im, s.db.Transact(ctx, db.Read, func(o *txn.Op) error {
		_, err := o.Catalog.Choose(product, o.Now)
		if err == nil && account != "" {
			_, err = o.Account(account)
		}
		return err
	})
}

// Check returns what would become of some events, and stores nothing.
func (im *Import) Check(ctx context.Context, reports []IncomingEvent) ([]Outcome, error) {
	return txn.Read(ctx, im.store.db, func(o *txn.Op) ([]Outcome, error) {
		in, outcomes := newIntake(o), make([]Outcome, len(reports))
		if err := in.readResources(reports); err != nil {
			return nil, err
		}
		if err := in.readRepeats(reports); err != nil {
			return nil, err
		}
		var fresh []billing.EventID
		for i, report := range reports {
			if outcomes[i].Err = report.Err; report.Err == nil {
				outcomes[i] = im.check(in, report.Event)
			}
			if outcomes[i].Err == nil && !outcomes[i].Duplicate {
				fresh = append(fresh, report.ID)
			}
		}
		return outcomes, im.countElsewhere(o, fresh)
	})
}

func (im *Import) countElsewhere(o *txn.Op, ids []billing.EventID) error {
	namesakes, err := o.Events.WithIDs(ids...)
	if err != nil {
		return err
	}
	for _, r := range namesakes {
		im.Elsewhere[r.Source]++
	}
	if o.Instance.ClosedThrough.IsZero() {
		return nil // Nothing has been archived.
	}
	archived, err := usage.TombstonesWithIDs(o.Tx, ids)
	for _, t := range archived {
		im.Elsewhere[t.Source]++
	}
	return err
}

func (im *Import) check(in *intake, e billing.Event) Outcome {
	r, edition := in.resources[e.Subject], in.Catalog.At(im.product, cmp.Or(e.Time, in.Now))
	switch {
	case r.Seq == 0 && im.account == "":
		return Outcome{Err: billing.Invalidf("subject", "%q is an unknown resource; specify an account to create it in", e.Subject)}
	case r.Seq == 0:
		if err := billing.CheckID("subject", e.Subject); err != nil {
			return Outcome{Err: err}
		}
		if r.Product = im.product; len(edition.Regions) > 0 {
			r.Region = edition.Regions[0].ID
		}
	case r.Product != im.product:
		return Outcome{Err: billing.Invalidf("subject", "%q is a resource of the product %s", e.Subject, r.Product)}
	case im.account != "" && r.Account != im.account:
		return Outcome{Err: billing.Invalidf("subject", "%q belongs to the account %s", e.Subject, r.Account)}
	}
	if outcome, repeats := in.repeat(e, r); repeats {
		return outcome
	}
	record, _, refusal := admit(in.Op, e, r)
	if refusal == nil && r.Seq == 0 {
		im.missing[e.Subject] = calendar.Soonest(im.missing[e.Subject], edition.Period(record.Time).Start)
	}
	return Outcome{Err: refusal, Time: record.Time}
}

// Prepare creates the missing resources, each from the start of its first
// event's period, and returns their ids. A dry run only finds out whether it could.
func (im *Import) Prepare(ctx context.Context, dryRun bool) ([]billing.ResourceID, error) {
	ids, mode := slices.Sorted(maps.Keys(im.missing)), db.Write
	if len(ids) == 0 {
		return nil, nil
	} else if dryRun {
		mode = db.DryRun
	}
	return ids, im.store.db.Transact(ctx, mode, func(o *txn.Op) error {
		starts := map[billing.ResourceID]time.Time{}
		for _, id := range ids {
			starts[id] = calendar.Earlier(calendar.Later(im.missing[id], ArchiveCutoff(o, im.product)), o.Now)
		}
		series := due.Series{Account: im.account, Product: im.product}
		if err := im.store.biller.CreateResources(o, series, starts); err != nil {
			return err
		}
		for _, from := range starts {
			im.marks.add(DuePeriodAt(o, series, from, true))
		}
		return im.marks.put(o.Tx, o.Now.Add(importHold))
	})
}

// Store stores those of some events that Check would pass.
func (im *Import) Store(ctx context.Context, reports []IncomingEvent) ([]Outcome, error) {
	return txn.Write(ctx, im.store.db, func(o *txn.Op) ([]Outcome, error) {
		in, own := newIntake(o), slices.Clone(reports)
		if err := in.readResources(own); err != nil {
			return nil, err
		}
		for i, report := range own {
			if r := in.resources[report.Subject]; report.Err == nil && (r.Product != im.product || im.account != "" && r.Account != im.account) {
				own[i].Err = cmp.Or(im.check(in, report.Event).Err, billing.Invalidf("subject", "%q is not a resource of this import", report.Subject))
			}
		}
		outcomes, err := in.storeAll(own)
		if err != nil {
			return nil, err
		}
		for i, outcome := range outcomes {
			if r := in.resources[own[i].Subject]; outcome.Duplicate { // An interrupted run may have left its period held.
				im.marks.add(DuePeriodAt(o, due.Series{Account: r.Account, Product: r.Product}, outcome.Time, false))
			}
		}
		for _, m := range in.marks {
			im.marks.add(m)
		}
		return outcomes, in.marks.put(o.Tx, o.Now.Add(importHold))
	})
}

// Finish hands the periods over to settlement.
func (im *Import) Finish(ctx context.Context, stored int) error {
	for some := range slices.Chunk(slices.Collect(maps.Values(im.marks)), eventsPerTry) {
		if err := im.store.db.Transact(ctx, db.Write, func(o *txn.Op) (err error) {
			for i := 0; i < len(some) && err == nil; i++ {
				err = due.Reschedule(o.Tx, some[i])
			}
			return err
		}); err != nil {
			return err
		}
	}
	return im.store.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return o.Audit("usage.import", im.account, string(im.product), "%d events", stored)
	})
}
