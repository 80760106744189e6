package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/subscription"
)

// Policy is every published version of one product's book, oldest first. Together they set its deadlines.
type Policy []*catalog.Edition

// PolicyOf returns a product's policy.
func PolicyOf(books *catalog.Catalog, product billing.ProductID) Policy {
	return books.Announced(product)
}

func onlyVersion(b *book.Book) Policy { return Policy{{Book: b, Version: 1}} }

// publishedBy returns the policy as it was known at a time.
func (p Policy) publishedBy(t time.Time) Policy {
	return slices.DeleteFunc(slices.Clone(p), func(e *catalog.Edition) bool {
		return e.Version > 1 && e.PublishedAt.After(t)
	})
}

// waitOf selects one of the waiting times in a book.
type waitOf func(*book.Book) book.Wait

func debtSuspension(b *book.Book) book.Wait { return b.Overdue.SuspendAfter }
func debtRelease(b *book.Book) book.Wait    { return b.Overdue.ReleaseAfter }
func expiryRelease(b *book.Book) book.Wait  { return b.Renewal.ReleaseAfter }

// SuspendAt is when an overdue account's resources of the product stop, or the zero time.
// It says nothing about a pause that is still running.
func (p Policy) SuspendAt(s billing.Standing) time.Time {
	return p.deadline(s.OverdueSince, s.RestartedAt, debtSuspension)
}

// deadline returns when a wait ends, or the zero time if it has not started or
// never ends. A wait that was running at a restart runs again in full.
func (p Policy) deadline(start, restart time.Time, wait waitOf) time.Time {
	if start.IsZero() {
		return start
	}
	first := p.waitFrom(start, wait)
	if !restart.After(start) {
		return first
	}
	again := p.waitFrom(restart, wait)
	if again.IsZero() {
		return again
	}
	return calendar.Later(first, again)
}

// waitFrom applies the version in force at the start, and then each that takes
// effect by the deadline. Those can lengthen the wait or remove it, but never
// shorten it. One that introduces a wait counts it from its own first day.
func (p Policy) waitFrom(start time.Time, wait waitOf) time.Time {
	var due, announced time.Time
	from := start
	for i, e := range p {
		if p.wasReplaced(i, start) || !due.IsZero() && e.EffectiveAt.After(due) {
			continue
		}
		if due.IsZero() {
			from = calendar.Later(start, e.EffectiveAt)
		}
		due = wait(e.Book).After(from)
		if !due.IsZero() {
			due = calendar.Later(due, announced)
			announced = due
		}
	}
	return due
}

// wasReplaced reports whether it was already known at a time that a version would never be in force from then on.
func (p Policy) wasReplaced(version int, at time.Time) bool {
	from := calendar.Later(at, p[version].EffectiveAt)
	return slices.ContainsFunc(p[version+1:], func(later *catalog.Edition) bool {
		return !later.PublishedAt.After(at) && !later.EffectiveAt.After(from)
	})
}

// NextRenewalStep returns a subscription's next attempt or reminder, or the zero
// time. Each version schedules those that fall in its own span.
func (p Policy) NextRenewalStep(s subscription.Subscription) time.Time {
	var next time.Time
	if s.State == subscription.Released {
		return next
	}
	for i, e := range p {
		for _, t := range s.Schedule(e.Book) {
			replaced := slices.ContainsFunc(p[i+1:], func(later *catalog.Edition) bool {
				return !later.EffectiveAt.After(t)
			})
			if t.After(s.Handled) && !t.Before(e.EffectiveAt) && !replaced {
				next = calendar.Soonest(next, t)
			}
		}
	}
	return next
}

// firstRenewalStep returns the first attempt or reminder of a subscription's present term, whether or not it has
// been made.
func (p Policy) firstRenewalStep(s subscription.Subscription) time.Time {
	s.Handled = time.Time{}
	return p.NextRenewalStep(s)
}
