package metering

import (
	"context"
	"encoding/binary"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/rating"
	"meterbook/store/db"
	"meterbook/store/internal/readings"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// prune deletes the events that have been archived, in short transactions. Each runs alone, so that no duplicate is
// looked up while its identity moves from one table to the other.
func (s *Service) prune(ctx context.Context) (err error) {
	for more := true; more && err == nil; {
		if err := ctx.Err(); err != nil {
			return err
		}
		more, err = txn.Transact(ctx, s.db, db.WriteAlone, pruneSlice)
	}
	return err
}

// pruneTime is how long one transaction of pruning runs, and so about how long a request waits for it.
const pruneTime = 50 * time.Millisecond

func pruneSlice(o *txn.Op) (more bool, err error) {
	for began := time.Now(); time.Since(began) < pruneTime; {
		part, found, err := usage.NextToPrune(o.Tx)
		if !found {
			return false, err
		}
		if err := pruneBatch(o, part); err != nil {
			return false, err
		}
	}
	return true, nil
}

const pruneBatchSize = 200

func pruneBatch(o *txn.Op, part usage.Part) error {
	held, kinds, err := levelEventsToKeep(o, part)
	if err != nil {
		return err
	}
	limit := pruneBatchSize + len(held)
	records, err := o.Events.InPart(part, limit)
	if err != nil {
		return err
	}
	isLast := len(records) < limit
	for kind := range kinds {
		earlier, err := usage.LevelsBeforePart(o.Tx, part, kind)
		if err != nil {
			return err
		}
		records = append(records, earlier...)
	}
	for _, r := range records {
		if held[r.Seq] {
			continue
		}
		if err := o.Events.Prune(r, fingerprint(o.Catalog, part.Product, r.Time, r.Event)); err != nil {
			return err
		}
	}
	if !isLast {
		return nil
	}
	if err := readings.Delete(o.Tx, readings.KeyOf(part.Resource, part.Period)); err != nil {
		return err
	}
	return usage.MarkPruned(o.Tx, part)
}

// levelEventsToKeep finds the events that set the levels which a resource has at the end of a part, under each book
// from then on. They stay in the database, so that settlement never needs an archive.
func levelEventsToKeep(
	o *txn.Op, part usage.Part,
) (held map[billing.EventSeq]bool, kinds map[billing.EventType]bool, err error) {
	held = map[billing.EventSeq]bool{}
	kinds = map[billing.EventType]bool{}
	own := o.Catalog.AsOf(part.Product, part.Period, 0) // Its corrected editions come after it.
	for _, e := range o.Catalog.Editions(part.Product)[own.Version-1:] {
		for _, kind := range e.Events {
			if !kind.SetsLevel() {
				continue
			}
			kinds[kind.Type] = true
			current, voided, err := LevelsAt(o, e.Book, kind, part.Resource, own.Period(part.Period).End)
			if err != nil {
				return nil, nil, err
			}
			// The voided ones stay because a bill's basis must still show that it knew of them.
			for _, event := range slices.Concat(current, voided) {
				held[event.Seq] = true
			}
		}
	}
	return held, kinds, nil
}

// fingerprint is a hash of an event's content. It leaves the time out, since a duplicate need not give one.
// It reads the event by the version that was first published for its time, so that no corrected edition changes it.
func fingerprint(books *catalog.Catalog, product billing.ProductID, at time.Time, e billing.Event) int64 {
	e.Time = time.Time{}
	content := rating.ContentOf(books.AsOf(product, at, 0).Book, e)
	return int64(binary.BigEndian.Uint64(content[:]))
}
