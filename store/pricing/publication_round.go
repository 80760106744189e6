package pricing

import (
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

const (
	// maxChangesLeft is how many changed rows are checked while the other writers wait.
	maxChangesLeft = 200
	// maxEventsLeft is how many new events are searched for changes while the other writers wait.
	maxEventsLeft = 20_000
	// eventsPerMarking is how many events one transaction searches for those that a new version reads as levels.
	eventsPerMarking = 4000
)

// round is a version, and how far the stored data had got when it was worked out.
type round struct {
	current, next *catalog.Edition
	position      position
	// since is the position up to which the data is known to fit next. It is nil if nothing is known.
	since *position
	done  bool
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
