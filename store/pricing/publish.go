package pricing

import (
	"context"
	"slices"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/books"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// Publish adds a version of a product's book. A first version applies at once;
// a later one from the period that starts at effective, or else from the next.
func (s *Service) Publish(ctx context.Context, b *book.Book, effective time.Time) (*catalog.Edition, error) {
	if err := rating.CheckExamples(b); err != nil {
		return nil, err
	}
	return txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (*catalog.Edition, error) { return publish(o, b, effective) })
}

func publish(o *txn.Op, b *book.Book, effective time.Time) (*catalog.Edition, error) {
	e := &catalog.Edition{Book: b, Version: 1, PublishedAt: o.Now, Intake: rating.NewIntake(b)}
	if latest := o.Catalog.Latest(b.Product); latest != nil {
		if latest.Source == b.Source && (effective.IsZero() || effective.Equal(latest.EffectiveAt)) {
			return latest, nil // A deploy script may post its books on every run.
		}
		e.Version = latest.Version + 1
		if err := succeed(o, e, effective); err != nil {
			return nil, err
		}
	}
	if err := books.Insert(o.Tx, e); err != nil {
		return nil, err
	}
	return e, o.Audit("book.publish", "", string(b.Product), "version %d", e.Version)
}

// succeed prepares for a later version, unless it would strand what is stored.
func succeed(o *txn.Op, e *catalog.Edition, effective time.Time) (err error) {
	current := o.Catalog.At(e.Product, o.Now)
	if e.EffectiveAt, err = catalog.Effective(current.Book, effective, latestTime(o)); err != nil {
		return err
	}
	for _, kind := range e.Events {
		if was := current.Event(kind.Type); kind.SetsLevel() && (was == nil || !was.SetsLevel()) {
			if err := usage.MarkLevels(o.Tx, e.Product, kind.Type); err != nil {
				return err
			}
		}
	}
	if err := refuseStranding(o, current, e); err != nil {
		return err
	}
	return accounts.ScheduleAllDunningBy(o.Tx, o.Now)
}

// latestTime is now or, if the clock has been put back, how far periods have been billed. Those keep their version.
func latestTime(o *txn.Op) time.Time { return calendar.Later(o.Now, o.Instance.SettledThrough) }

// maxStranded keeps the refusal short when a book strands every resource.
const maxStranded = 20

func refuseStranding(o *txn.Op, current, next *catalog.Edition) error {
	reasons, err := stranded(o, current, next)
	if err != nil {
		return err
	}
	return billing.Refuse(reasons[:min(len(reasons), maxStranded)]...)
}

func stranded(o *txn.Op, current, next *catalog.Edition) ([]billing.Reason, error) {
	live, err := resources.All(o.Tx, resources.Filter{Product: next.Product, Live: true})
	if err != nil {
		return nil, err
	}
	running, err := subscriptions.All(o.Tx, subscriptions.Filter{Product: next.Product, Live: true})
	if err != nil {
		return nil, err
	}
	var used []entitlement.Placement
	var reasons []billing.Reason
	for _, s := range running {
		used = append(used, entitlement.Placement{Plan: s.Plan, Region: s.Region})
	}
	for _, r := range live {
		used, reasons = append(used, r.Placement()), append(reasons, accounting.Unreadable(next, r.Resource)...)
	}
	released, err := releasedAhead(o, next)
	if err != nil {
		return nil, err
	}
	used = append(used, released...)
	levels, err := lostLevels(o, next, live)
	if err != nil {
		return nil, err
	}
	events, err := strandedEvents(o, next, live)
	placements := entitlement.CheckNewVersion(current.Book, next.Book, used)
	for i, r := range placements {
		if r.Have == "" { // It is about a plan or region: say how many resources and subscriptions are there.
			placements[i] = r.About(r.Subject, strandedBy(r, current, next, used[len(running):]), strandedBy(r, current, next, used[:len(running)]))
		}
	}
	return slices.Concat(placements, reasons, events, levels), err
}

func strandedBy(r billing.Reason, current, next *catalog.Edition, used []entitlement.Placement) string {
	count := 0
	for _, p := range used {
		if slices.Contains(entitlement.CheckPlacement(current.Book, next.Book, p), r) {
			count++
		}
	}
	return strconv.Itoa(count)
}

// strandedEvents checks those that the next version will have to rate: the
// ones dated ahead, and the levels that still hold.
func strandedEvents(o *txn.Op, next *catalog.Edition, live []resources.Row) (reasons []billing.Reason, err error) {
	check := func(subject billing.ResourceID, e billing.Event) {
		if _, err := next.Intake.Read(e); err != nil && len(reasons) < maxStranded {
			reasons = append(reasons, billing.Because(billing.StrandsData,
				"a stored %s event of %s could not be rated: %v", e.Type, subject, err).About(string(subject), billing.FieldOf(err), string(e.Type)).In("event"))
		}
	}
	for _, kind := range next.Events {
		for i := 0; i < len(live) && kind.SetsLevel(); i++ {
			if err := usage.EachLevelBefore(o.Tx, live[i].Seq, kind.Type, next.EffectiveAt, func(f usage.Event) (bool, error) {
				if f.Void == 0 {
					check(live[i].ID, f.Event)
				}
				return f.Void != 0, nil
			}); err != nil {
				return nil, err
			}
		}
	}
	err = usage.EachFrom(o.Tx, next.Product, next.EffectiveAt, func(r billing.Record) error { check(r.Subject, r.Event); return nil })
	return reasons, err
}
