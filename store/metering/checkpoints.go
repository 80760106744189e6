package metering

import (
	"context"
	"errors"

	"meterbook/billing"
	"meterbook/billing/rating"
	"meterbook/store/db"
	"meterbook/store/internal/readings"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// errNotSeen says that a checkpoint is from a later snapshot than the transaction's.
var errNotSeen = errors.New("the checkpoint has events that this transaction does not see")

// usesCheckpoints reports whether the rating is of all that is stored, as a checkpoint is. Verify never uses them.
func (reader *periodReader) usesCheckpoints() bool {
	return reader.op != nil && reader.before.IsZero() && reader.excludeEvent == 0
}

// resumeEvents counts a resource's events of the period on a sheet. It starts from their checkpoint, and brings that
// forward.
func (reader *periodReader) resumeEvents(sheet *rating.Sheet, timeline resources.Timeline) (err error) {
	o := reader.op
	key := readings.KeyOf(timeline.Seq, reader.period.Start)
	entry := o.Readings.Hold(key)
	defer o.Readings.Release(entry)

	from := entry.Checkpoint
	restored := reader.restore(sheet, timeline, from)
	if !restored && timeline.HasReadings { // Another server may have counted them since a void.
		if from, err = readings.Load(o.Tx, key); err != nil {
			return err
		}
		restored = reader.restore(sheet, timeline, from)
	}
	if !restored {
		from = readings.Checkpoint{}
	}
	to, events, err := reader.readAfter(timeline, from)
	if errors.Is(err, errNotSeen) || sheet.IsOutdated(timeline.Resource) {
		sheet.Forget(timeline.Resource)
		to, events, err = reader.readAfter(timeline, readings.Checkpoint{})
	}
	if err != nil && !errors.Is(err, errTooMuchWork) {
		return err
	}
	reader.basis.Event = max(reader.basis.Event, to.Through)
	reader.basis.Void = max(reader.basis.Void, to.LastVoid)

	// A write may be rolled back, and with it the voids and phases that it saw.
	isNews := to.Through >= entry.Through && to.Voids >= entry.Voids
	wasLoaded := restored && entry.Readings != from.Readings
	if o.IsRead() && isNews && (wasLoaded || entry.IsWorthKeeping(events, !reader.until.IsZero())) {
		to.Readings = sheet.Save(timeline.Resource, o.Now)
		o.Readings.Put(entry, to, events)
	}
	return err
}

// readAfter reads the events that a checkpoint lacks, counts them, and returns how far it has got.
func (reader *periodReader) readAfter(
	timeline resources.Timeline, from readings.Checkpoint,
) (to readings.Checkpoint, events int, err error) {
	to = readings.Checkpoint{
		Version: reader.checkpointVersion(), Voids: timeline.Voids, Through: from.Through, LastVoid: from.LastVoid,
	}
	// A bill must have exactly the events of one snapshot. An account's events commit in order, so it is enough to see
	// the checkpoint's last.
	seen := from.Through == 0 || !reader.until.IsZero()
	cell := usage.Cell{Period: reader.period.Start, Resource: timeline.Seq}
	err = reader.op.Events.EachSince(cell, from.Through, func(event usage.Event) error {
		if event.Seq == from.Through {
			seen = true
			return nil
		}
		if err := reader.limit.spend(1); err != nil {
			return err
		}
		events++
		to.Through = event.Seq
		to.LastVoid = max(to.LastVoid, event.Void)
		return reader.readEvent(timeline, event)
	})
	if err == nil && !seen {
		err = errNotSeen
	}
	return to, events, err
}

func (reader *periodReader) restore(sheet *rating.Sheet, timeline resources.Timeline, c readings.Checkpoint) bool {
	return c.Readings != nil && c.Version == reader.checkpointVersion() && c.Voids == timeline.Voids &&
		sheet.Restore(timeline.Resource, c.Readings)
}

// checkpointVersion changes with the period's version, and with any corrected edition, since that may be of the version
// which its billing month keeps.
func (reader *periodReader) checkpointVersion() billing.Version {
	return max(reader.book.PublishedAs(), reader.op.Catalog.LastCorrection(reader.book.Product))
}

// SaveCheckpoints stores the checkpoints that have gained many events, for other servers and for after a restart.
func SaveCheckpoints(ctx context.Context, database *txn.DB) error {
	for key, checkpoint := range database.Readings.TakeUnsaved() {
		save := func(o *txn.Op) error { return readings.Save(o.Tx, key, checkpoint) }
		if err := database.Transact(ctx, db.Write, save); err != nil {
			return err
		}
	}
	return nil
}
