package store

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
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/books"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/usage"
)

// Publish adds a version of a product's book. A first version applies at once;
// a later one from the period that starts at effective, or else from the next.
func (s *Store) Publish(ctx context.Context, b *book.Book, effective time.Time) (*catalog.Edition, error) {
	if err := rating.CheckExamples(b); err != nil {
		return nil, err
	}
	return answer(ctx, s, db.WriteAlone, func(o *op) (*catalog.Edition, error) { return o.publish(b, effective) })
}

func (o *op) publish(b *book.Book, effective time.Time) (*catalog.Edition, error) {
	e := &catalog.Edition{Book: b, Version: 1, PublishedAt: o.now, Intake: rating.NewIntake(b)}
	if latest := o.catalog.Latest(b.Product); latest != nil {
		if latest.Source == b.Source && (effective.IsZero() || effective.Equal(latest.EffectiveAt)) {
			return latest, nil // A deploy script may post its books on every run.
		}
		e.Version = latest.Version + 1
		if err := o.succeed(e, effective); err != nil {
			return nil, err
		}
	}
	if err := books.Insert(o.Tx, e); err != nil {
		return nil, err
	}
	return e, o.audit("book.publish", "", string(b.Product), "version %d", e.Version)
}

// succeed prepares for a later version, unless it would strand what is stored.
func (o *op) succeed(e *catalog.Edition, effective time.Time) (err error) {
	current := o.catalog.At(e.Product, o.now)
	if e.EffectiveAt, err = catalog.Effective(current.Book, effective, o.latestTime()); err != nil {
		return err
	}
	for _, kind := range e.Events {
		if was := current.Event(kind.Type); kind.SetsLevel() && (was == nil || !was.SetsLevel()) {
			if err := usage.MarkLevels(o.Tx, e.Product, kind.Type); err != nil {
				return err
			}
		}
	}
	if err := o.refuseStranding(current, e); err != nil {
		return err
	}
	return accounts.ReviewDeadlines(o.Tx, o.now)
}

// latestTime is now or, if the clock has been put back, how far periods have been billed. Those keep their version.
func (o *op) latestTime() time.Time { return calendar.Later(o.now, o.instance.SettledThrough) }

// maxStranded keeps the refusal short when a book strands every resource.
const maxStranded = 20

func (o *op) refuseStranding(current, next *catalog.Edition) error {
	reasons, err := o.stranded(current, next)
	if err != nil {
		return err
	}
	return billing.Refuse(reasons[:min(len(reasons), maxStranded)]...)
}

func (o *op) stranded(current, next *catalog.Edition) ([]billing.Reason, error) {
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
		used, reasons = append(used, r.Placement()), append(reasons, unreadable(next, r.Resource)...)
	}
	released, err := o.releasedAhead(next)
	if err != nil {
		return nil, err
	}
	used = append(used, released...)
	levels, err := o.lostLevels(next, live)
	if err != nil {
		return nil, err
	}
	events, err := o.strandedEvents(next, live)
	placements := entitlement.Succeeds(current.Book, next.Book, used)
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
		if slices.Contains(entitlement.Keeps(current.Book, next.Book, p), r) {
			count++
		}
	}
	return strconv.Itoa(count)
}

// strandedEvents checks those that the next version will have to rate: the
// ones dated ahead, and the levels that still hold.
func (o *op) strandedEvents(next *catalog.Edition, live []resources.Row) (reasons []billing.Reason, err error) {
	check := func(subject billing.ResourceID, e billing.Event) {
		if _, err := next.Intake.Read(e); err != nil && len(reasons) < maxStranded {
			reasons = append(reasons, billing.Because(billing.StrandsData,
				"a stored %s event of %s could not be rated: %v", e.Type, subject, err).About(string(subject), billing.FieldOf(err), string(e.Type)).In("event"))
		}
	}
	for _, kind := range next.Events {
		for i := 0; i < len(live) && kind.SetsLevel(); i++ {
			if err := usage.EachLevelBefore(o.Tx, live[i].Seq, kind.Type, next.EffectiveAt, func(f usage.Fact) (bool, error) {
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

func unreadable(next *catalog.Edition, r billing.Resource) []billing.Reason {
	if _, err := next.Attributes.Resolve("attributes.", r.Attributes); err != nil {
		return []billing.Reason{billing.Because(billing.StrandsData,
			"version %d of the book cannot read the resource %s: %v", next.Version, r.ID, err).About(string(r.ID), billing.FieldOf(err), "").In("resource")}
	}
	return nil
}

// lasting returns the reasons why a placement that is made at a time would be
// stranded by a version that is published already.
func (o *op) lasting(product billing.ProductID, p entitlement.Placement, from time.Time) []billing.Reason {
	for _, next := range o.catalog.Coming(product, from) {
		if len(entitlement.Keeps(o.catalog.At(product, from).Book, next.Book, p)) > 0 {
			return []billing.Reason{billing.Because(billing.PlanClosed, "this plan or region is withdrawn from %s",
				next.EffectiveAt.Format(time.RFC3339)).About(string(p.Plan), "", "")}
		}
	}
	return nil
}
