package metering

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/store/db"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// lastFormat9Event is written by the upgrade from format 9. It is zero if that had stored no events.
const lastFormat9Event settings.Key[billing.EventSeq] = "last_format_9_event"

// KeepFormat9Identities gives some events, by their positions, the identity that format 9 read from their rows, if it
// stored that and their own is new. They are then duplicates or conflicts, and are not billed again.
func (im *Import) KeepFormat9Identities(
	ctx context.Context, events []IncomingEvent, former map[int]usagefile.Identity,
) error {
	if len(former) == 0 {
		return nil
	}
	var ids []billing.EventID
	for i, identity := range former {
		ids = append(ids, events[i].ID, identity.ID)
	}
	return im.service.db.Transact(ctx, db.Read, func(o *txn.Op) error {
		last, err := lastFormat9Event.Get(o.Tx)
		if err != nil {
			return err
		}
		stored, err := storedWithIDs(o, ids)
		for i, identity := range former {
			e := &events[i]
			_, isStored := stored[usagefile.Identity{Source: e.Source, ID: e.ID}]
			if old, found := stored[identity]; found && !isStored && old.mayBeFormat9(last, e.Time) {
				e.Source, e.ID = identity.Source, identity.ID
			}
		}
		return err
	})
}

// storedEvent says when an event was stored, and when it happened.
type storedEvent struct {
	seq billing.EventSeq // Zero once it is archived.
	at  time.Time
}

// mayBeFormat9 reports whether format 9 may have stored the event from a row with some time. An archived one has lost
// its number, but a row with its time is in a closed period, and could not be billed anyway.
func (s storedEvent) mayBeFormat9(last billing.EventSeq, rowTime time.Time) bool {
	if s.seq == 0 {
		return s.at.Equal(rowTime)
	}
	return s.seq <= last
}

// storedWithIDs returns the events, archived or not, that have some ids under any source.
func storedWithIDs(o *txn.Op, ids []billing.EventID) (map[usagefile.Identity]storedEvent, error) {
	all := map[usagefile.Identity]storedEvent{}
	records, err := o.Events.WithIDs(ids...)
	for _, r := range records {
		all[usagefile.Identity{Source: r.Source, ID: r.ID}] = storedEvent{seq: r.Seq, at: r.Time}
	}
	if err != nil || o.Instance.ClosedThrough.IsZero() { // Then nothing has been archived.
		return all, err
	}
	archived, err := usage.TombstonesWithIDs(o.Tx, ids)
	for _, t := range archived {
		all[usagefile.Identity{Source: t.Source, ID: t.ID}] = storedEvent{at: t.Time}
	}
	return all, err
}
