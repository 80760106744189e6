package pricing

import (
	"context"
	"log/slog"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/store/db"
	"meterbook/store/internal/books"
	"meterbook/store/internal/txn"
)

// A new version must fit all that is stored at the moment when it commits, and checking all that takes too long to keep
// the writers out. So publishing goes in rounds. Each notes a position while it is the only writer, and then checks in
// a snapshot what was written since the position before. Once little is left, the only writer checks that and commits.

// maxRounds ends the chase if changes arrive faster than they are checked. The last round checks all that is left.
const maxRounds = 10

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
