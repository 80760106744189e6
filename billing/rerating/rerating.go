// Package rerating has the rules for rating periods again after a corrected edition of their price book.
package rerating

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/money"
)

// Run is the re-rating that follows one corrected edition.
type Run struct {
	Product billing.ProductID
	Version billing.Version
	// ArchivedThrough is the end of the periods that were closed for archiving when it began, or zero.
	ArchivedThrough time.Time
	// After is the last account whose periods have been queued. Accounts are taken in the order of their ids.
	After      billing.AccountID
	FinishedAt time.Time
}

// Progress is how far a run has got, and what it has changed.
type Progress struct {
	Run
	Accounts, Done    int64
	Charged, Refunded Total
	Stuck             int64           // How many periods of its span cannot be billed.
	Archived          calendar.Period // The part of its span that is not re-rated, or zero.
}

// Total counts the accounts whose bills moved one way, and adds up their net changes.
type Total struct {
	Accounts int64
	Amount   money.Amount
}

// Archived returns the part of a version's span that is archived, and so is not re-rated. It is zero if there is none.
func Archived(span calendar.Period, archivedThrough time.Time) calendar.Period {
	if !archivedThrough.After(span.Start) {
		return calendar.Period{}
	}
	return calendar.Period{Start: span.Start, End: calendar.Earlier(span.End, archivedThrough)}
}

// Span returns the time whose periods a corrected edition has queued. Settlement goes on from there to the end of the
// billing month. If the edition is the first to use billing months, all later periods need their totals too.
func Span(books *catalog.Catalog, e *catalog.Edition) calendar.Period {
	span := books.Span(e)
	if e.UsesBillingMonths() && !books.Version(e.Product, e.Replaces).UsesBillingMonths() {
		span.End = catalog.Always.End
	}
	return span
}

// Pass is where one account stands in one run.
type Pass struct {
	Version  billing.Version
	QueuedAt time.Time // Zero until the run reaches the account.
	Done     bool
	// ArchivedThrough is the end of the account's periods that the run leaves as they are, or zero.
	ArchivedThrough time.Time
}

// Passes is an account's passes for one product, oldest first.
type Passes []Pass

// Cause returns the corrected edition that a period's next bill is owed to, or zero. Latest is the period's latest
// bill, or nil.
func (ps Passes) Cause(
	books *catalog.Catalog, product billing.ProductID, period calendar.Period, latest *bill.Bill,
) billing.Version {
	for _, p := range slices.Backward(ps) {
		if p.Done {
			continue
		}
		e := books.Version(product, p.Version)
		span := books.Span(e)
		reaches := span.Contains(period.Start) || e.UsesBillingMonths() && period.Start.After(span.Start)
		if reaches && (latest == nil && !period.End.After(e.PublishedAt) || latest != nil && latest.Basis.Correction < p.Version) {
			return p.Version
		}
	}
	return 0
}

// AreWaitingFor reports whether a run still has to rate the period of a bill, so that its adjustment must not wait
// for more late usage.
func (ps Passes) AreWaitingFor(latest *bill.Bill) bool {
	return slices.ContainsFunc(ps, func(p Pass) bool {
		return !p.Done && (latest.Basis.Correction < p.Version || !latest.IssuedAt.After(p.QueuedAt))
	})
}

// WillQueue reports whether a run that has not reached the account may change a period's bills or totals.
func (ps Passes) WillQueue(books *catalog.Catalog, product billing.ProductID, start time.Time) bool {
	return slices.ContainsFunc(ps, func(p Pass) bool {
		return !p.Done && p.QueuedAt.IsZero() && !start.Before(books.Version(product, p.Version).EffectiveAt)
	})
}

// Edition returns the version that a period's bills must add up to. An archived period keeps the one that it had.
func (ps Passes) Edition(books *catalog.Catalog, product billing.ProductID, start time.Time) *catalog.Edition {
	for _, p := range ps {
		if start.Before(p.ArchivedThrough) {
			return books.AsOf(product, start, p.Version-1)
		}
	}
	return books.At(product, start)
}

// SkipArchives reports whether some run has left archived periods as they were.
func (ps Passes) SkipArchives() bool {
	return slices.ContainsFunc(ps, func(p Pass) bool { return !p.ArchivedThrough.IsZero() })
}
