package pricing

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/books"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// A new version must fit all that is stored at the moment when it commits, and checking all that takes too long to keep
// the writers out. So publishing goes in rounds. Each notes a position while it is the only writer, and then checks in
// a snapshot what was written since the position before. Once little is left, the only writer checks that and commits.

const (
	// maxRounds ends the chase if changes arrive faster than they are checked. The last round checks all that is left.
	maxRounds = 10
	// maxChangesLeft is how many changed rows are checked while the other writers wait.
	maxChangesLeft = 200
	// maxEventsLeft is how many new events are searched for changes while the other writers wait.
	maxEventsLeft = 20_000
	// eventsPerMarking is how many events one transaction searches for those that a new version reads as levels.
	eventsPerMarking = 4000
)

// publication is one call's work on a new version of a book.
type publication struct {
	book      *book.Book
	effective time.Time
	// replaces, if set, makes it a corrected edition of that version.
	replaces billing.Version
	reason   string
	// wanted, if set, runs first in each round's transaction. It can refuse, or say that there is nothing to do.
	wanted func(*txn.Op) (bool, error)
	// finish, if set, runs in the transaction that publishes.
	finish func(*txn.Op) error
	// afterCheck, if set, runs after each check in a snapshot. Tests change the data there.
	afterCheck func()
}

// round is a version, and how far the stored data had got when it was worked out.
type round struct {
	current, next *catalog.Edition
	position      position
	// since is the position up to which the data is known to fit next. It is nil if nothing is known.
	since *position
	done  bool
}

// run publishes the version, and returns it. It returns nil if it was not wanted.
func (p publication) run(ctx context.Context, database *txn.DB) (*catalog.Edition, error) {
	var checked round
	for number := 1; ; number++ {
		r, err := txn.Transact(ctx, database, db.WriteAlone, func(o *txn.Op) (round, error) {
			return p.tryToCommit(o, checked, number == maxRounds)
		})
		if err != nil {
			return nil, err
		}
		if r.done {
			// The version stands whatever happens here, and the dunning job does what is left.
			if err := database.FinishRescheduling(ctx); err != nil && ctx.Err() == nil {
				slog.WarnContext(ctx, "leaving work to the dunning job", "error", err)
			}
			return r.next, nil
		}
		if err := r.markLevelsInSlices(ctx, database); err != nil {
			return nil, err
		}
		if err := database.Transact(ctx, db.Read, r.check); err != nil {
			return nil, err
		}
		checked = r
		if p.afterCheck != nil {
			p.afterCheck()
		}
	}
}

// tryToCommit publishes the version if little is left to check since an earlier round, or if it must.
func (p publication) tryToCommit(o *txn.Op, checked round, must bool) (r round, err error) {
	if p.wanted != nil {
		if wanted, err := p.wanted(o); err != nil || !wanted {
			return round{done: true}, err
		}
	}
	if same := p.published(o); same != nil { // A deploy script may post its books on every run.
		return round{next: same, done: true}, p.runFinish(o)
	}
	if r.next, err = p.edition(o); err != nil {
		return r, err
	}
	r.current = predecessor(o, r.next)
	if r.next.Version > 1 {
		if r.position, err = currentPosition(o); err != nil {
			return r, err
		}
		if checked.next != nil && r.hasVersionsOf(checked) {
			r.since = &checked.position
		}
		if little, err := r.hasLittleLeft(o); err != nil || !little && !must {
			return r, err
		}
		if err := r.prepareNewVersion(o); err != nil {
			return r, err
		}
	}
	if err := books.Insert(o.Tx, r.next); err != nil {
		return r, err
	}
	if r.next.IsCorrection() {
		err = startRerating(o, r.next)
	} else {
		err = o.Audit("book.publish", "", string(p.book.Product), "version %d", r.next.Version)
	}
	if err != nil {
		return r, err
	}
	r.done = true
	return r, p.runFinish(o)
}

// published returns the version that has the book's text and place already, or nil.
func (p publication) published(o *txn.Op) *catalog.Edition {
	switch {
	case p.replaces != 0:
		return o.Catalog.InPlaceOf(p.replaces, p.book)
	case o.Catalog.IsPublished(p.book, p.effective):
		return o.Catalog.Latest(p.book.Product)
	}
	return nil
}

// edition returns what the publication would add now.
func (p publication) edition(o *txn.Op) (*catalog.Edition, error) {
	if p.replaces != 0 {
		return o.Catalog.Correct(p.book, p.replaces, p.reason, o.Now)
	}
	return o.Catalog.Next(p.book, p.effective, o.Now, o.Instance.SettledThrough)
}

// predecessor returns the version that a new one is compared with: the one that it corrects, or else the current one.
func predecessor(o *txn.Op, next *catalog.Edition) *catalog.Edition {
	if next.IsCorrection() {
		return o.Catalog.Version(next.Product, next.Replaces)
	}
	return o.Catalog.At(next.Product, o.Now)
}

// spanOf returns the time to which a new version would apply.
func spanOf(o *txn.Op, next *catalog.Edition) calendar.Period {
	if next.IsCorrection() {
		return o.Catalog.Span(predecessor(o, next))
	}
	return calendar.Period{Start: next.EffectiveAt, End: catalog.Always.End}
}

func (p publication) runFinish(o *txn.Op) error {
	if p.finish == nil {
		return nil
	}
	return p.finish(o)
}

// hasVersionsOf reports whether an earlier round's check still applies. It does not once another version has been
// published or has taken effect, or once the new one would begin in a later period.
func (r round) hasVersionsOf(earlier round) bool {
	return r.current.Version == earlier.current.Version && r.next.Version == earlier.next.Version &&
		r.next.EffectiveAt.Equal(earlier.next.EffectiveAt)
}

func (r round) hasLittleLeft(o *txn.Op) (bool, error) {
	if r.since == nil || r.position.event-r.since.event > maxEventsLeft {
		return false, nil
	}
	count, err := countChanges(o, r.next, *r.since, maxChangesLeft+1)
	return count <= maxChangesLeft, err
}

// prepareNewVersion checks what is left, and has every account's deadlines worked out again.
func (r round) prepareNewVersion(o *txn.Op) error {
	if err := r.markLevels(o, r.firstUnmarked(), r.position.event); err != nil {
		return err
	}
	if err := r.check(o); err != nil {
		return err
	}
	if err := metering.RescheduleFor(o, r.next, spanOf(o, r.next)); err != nil {
		return err
	}
	return accounts.StartRescheduling(o.Tx, o.Now)
}

func (r round) check(o *txn.Op) error {
	if r.since == nil {
		return checkStoredData(o, r.next)
	}
	return checkChanges(o, r.next, *r.since)
}

func (r round) firstUnmarked() billing.EventSeq {
	if r.since == nil {
		return 1
	}
	return r.since.event + 1
}

// markLevels indexes the events in a range that the new version is the first to read as levels. If the version is
// then refused, the entries do no harm: only a book that reads such levels looks for them.
func (r round) markLevels(o *txn.Op, first, last billing.EventSeq) error {
	for _, kind := range catalog.NewLevelEvents(r.current.Book, r.next.Book) {
		if err := usage.MarkLevels(o.Tx, r.next.Product, kind, first, last); err != nil {
			return err
		}
	}
	return nil
}

func (r round) markLevelsInSlices(ctx context.Context, database *txn.DB) error {
	if len(catalog.NewLevelEvents(r.current.Book, r.next.Book)) == 0 {
		return nil
	}
	for first := r.firstUnmarked(); first <= r.position.event; first += eventsPerMarking {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := database.Transact(ctx, db.Write, func(o *txn.Op) error {
			return r.markLevels(o, first, min(first+eventsPerMarking-1, r.position.event))
		}); err != nil {
			return fmt.Errorf("index the events that set levels: %w", err)
		}
	}
	return nil
}
