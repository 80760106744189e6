package metering

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// importSettleDelay keeps settlement from billing half a file. If the import is interrupted, what it
// stored is settled after this delay.
const importSettleDelay = 30 * time.Minute

// Import stores a file's events in batches. Call Check on all of them, then Prepare, Store on the good
// ones, and Finish.
type Import struct {
	service  *Service
	product  billing.ProductID
	account  billing.AccountID // Who gets the resources that are missing; may be empty.
	missing  map[billing.ResourceID]time.Time
	due      dueSet
	owners   billing.Owners              // As the file says.
	accounts map[billing.AccountID]error // Why each of those cannot have resources, or nil.

	// Backdate, if set, is the reason for moving a resource's start earlier where an event is from before it. Otherwise
	// such an event is refused, and counted in TooEarly.
	Backdate string
	TooEarly int
	// Earlier has the resources whose starts are moved, as far as the events have been checked.
	Earlier map[billing.ResourceID]EarlierStart

	// Elsewhere counts, by source, the checked events whose ids are stored under another.
	Elsewhere map[billing.Source]int
}

// NewImport starts an import. With an account, it will create the resources that are missing.
func (s *Service) NewImport(ctx context.Context, product billing.ProductID, account billing.AccountID) (*Import, error) {
	im := &Import{
		service: s, product: product, account: account, missing: map[billing.ResourceID]time.Time{}, due: dueSet{},
		owners: billing.Owners{}, accounts: map[billing.AccountID]error{},
		Elsewhere: map[billing.Source]int{}, Earlier: map[billing.ResourceID]EarlierStart{},
	}
	return im, s.db.Transact(ctx, db.Read, func(o *txn.Op) error {
		_, err := o.Catalog.Choose(product, o.Now)
		if err == nil && account != "" {
			_, err = o.Account(account)
		}
		return err
	})
}

// Check returns the outcomes that some events would have, and stores nothing.
func (im *Import) Check(ctx context.Context, events []IncomingEvent) ([]Outcome, error) {
	return txn.Read(ctx, im.service.db, func(o *txn.Op) ([]Outcome, error) {
		in := newIntake(o, len(events))
		outcomes := make([]Outcome, len(events))
		if err := in.readResources(events); err != nil {
			return nil, err
		}
		if err := in.loadSources(events); err != nil {
			return nil, err
		}
		if err := in.loadStored(events); err != nil {
			return nil, err
		}
		var fresh []billing.EventID
		for i, event := range events {
			outcomes[i].Err = event.Err
			if event.Err == nil {
				outcomes[i] = im.check(in, event.Event)
			}
			if failed, ok := errors.AsType[lookupError](outcomes[i].Err); ok {
				return nil, failed.error
			}
			if outcomes[i].Err == nil && !outcomes[i].Duplicate {
				fresh = append(fresh, event.ID)
			}
		}
		elsewhere, err := storedWithIDs(o, fresh)
		for stored := range elsewhere {
			im.Elsewhere[stored.Source]++
		}
		return outcomes, err
	})
}

func (im *Import) check(in *intake, e billing.Event) Outcome {
	r := in.resourceOf(e)
	edition := in.Catalog.At(im.product, cmp.Or(e.Time, in.Now))
	owner := im.Owner(e.Subject)
	switch {
	case r.Seq == 0 && owner == "":
		return Outcome{
			Err: billing.Invalidf("subject", "%q is an unknown resource; specify an account to create it in", e.Subject),
		}
	case r.Seq == 0:
		if err := cmp.Or(billing.CheckID("subject", e.Subject), im.checkAccount(in.Op, owner)); err != nil {
			return Outcome{Err: err}
		}
		r.Product = im.product
		if len(edition.Regions) > 0 {
			r.Region = edition.Regions[0].ID
		}
	case r.Product != im.product:
		return Outcome{Err: billing.Invalidf("subject", "%q is a resource of the product %s", e.Subject, r.Product)}
	case owner != "" && r.Account != owner:
		return Outcome{Err: billing.Invalidf("subject", "%q belongs to the account %s", e.Subject, r.Account)}
	}
	if outcome, taken := in.findDuplicate(e, r); taken {
		return outcome
	}
	earlier, refusal := im.earlierStart(in.Op, r, e.Time)
	if refusal != nil {
		return Outcome{Err: refusal}
	}
	if len(earlier.Phases) > 0 {
		r.CreatedAt = earlier.Phases[0].From
	}
	admitted := in.admit(e, r)
	_, refusal = in.validate(&admitted, r)
	if refusal == nil && len(earlier.Phases) > 0 {
		im.Earlier[r.ID] = earlier
	}
	record := admitted.record
	if refusal == nil && r.Seq == 0 {
		im.missing[e.Subject] = calendar.Soonest(im.missing[e.Subject], edition.Period(record.Time).Start)
	}
	return Outcome{Err: refusal, Time: record.Time}
}

// Prepare creates the missing resources, each from the start of its first
// event's period, and returns their ids. It also moves the starts in Earlier. A dry run only finds out whether it could.
func (im *Import) Prepare(ctx context.Context, dryRun bool) ([]billing.ResourceID, error) {
	ids := slices.Sorted(maps.Keys(im.missing))
	mode := db.Write
	if len(ids)+len(im.Earlier) == 0 {
		return nil, nil
	} else if dryRun {
		mode = db.DryRun
	}
	return ids, im.service.db.Transact(ctx, mode, func(o *txn.Op) error {
		if err := im.createMissing(o, ids); err != nil {
			return err
		}
		if err := im.moveStarts(o); err != nil {
			return err
		}
		return im.due.enqueue(o.Tx, o.Now.Add(importSettleDelay))
	})
}

// Store stores the events that Check would accept, and returns every event's outcome.
func (im *Import) Store(ctx context.Context, events []IncomingEvent) ([]Outcome, error) {
	return txn.Write(ctx, im.service.db, func(o *txn.Op) ([]Outcome, error) {
		in := newIntake(o, len(events))
		own := slices.Clone(events)
		if err := in.readResources(own); err != nil {
			return nil, err
		}
		for i, event := range own {
			r := in.resourceOf(event.Event)
			if event.Err == nil && (r.Product != im.product || cmp.Or(im.Owner(r.ID), r.Account) != r.Account) {
				own[i].Err = cmp.Or(im.check(in, event.Event).Err,
					billing.Invalidf("subject", "%q is not a resource of this import", event.Subject))
			}
		}
		if err := in.loadAndLock(own); err != nil {
			return nil, err
		}
		outcomes, err := in.insert(own)
		if err != nil {
			return nil, err
		}
		for i, outcome := range outcomes {
			if r := in.resourceOf(own[i].Event); outcome.Duplicate { // An interrupted run may have left its period held.
				im.due.add(DuePeriodAt(o, due.Series{Account: r.Account, Product: r.Product}, outcome.Time, false))
			}
		}
		for _, entry := range in.due {
			im.due.add(entry)
		}
		return outcomes, in.due.enqueue(o.Tx, o.Now.Add(importSettleDelay))
	})
}

// Finish makes the imported periods due for settlement, and audits the import.
func (im *Import) Finish(ctx context.Context, stored int) error {
	for some := range slices.Chunk(slices.Collect(maps.Values(im.due)), eventsPerCommit) {
		if err := im.service.db.Transact(ctx, db.Write, func(o *txn.Op) (err error) {
			for i := 0; i < len(some) && err == nil; i++ {
				err = due.Reschedule(o.Tx, some[i])
			}
			return err
		}); err != nil {
			return err
		}
	}
	return im.service.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return o.Audit("usage.import", im.account, string(im.product), "%d events", stored)
	})
}
