package metering

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/store/db"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// KeepStoredIdentities gives some events, by their positions, another identity if only that one is stored. Format 9
// stored the plain number of a workbook's id that is shown as 00123, and such a row must not be billed again.
func (im *Import) KeepStoredIdentities(ctx context.Context, events []IncomingEvent, other map[int]usagefile.Identity) error {
	if len(other) == 0 {
		return nil
	}
	var ids []billing.EventID
	for i, identity := range other {
		ids = append(ids, events[i].ID, identity.ID)
	}
	return im.service.db.Transact(ctx, db.Read, func(o *txn.Op) error {
		found, err := storedWithIDs(o, ids)
		stored := map[usagefile.Identity]bool{}
		for _, identity := range found {
			stored[identity] = true
		}
		for i, identity := range other {
			if e := &events[i]; stored[identity] && !stored[usagefile.Identity{Source: e.Source, ID: e.ID}] {
				e.Source, e.ID = identity.Source, identity.ID
			}
		}
		return err
	})
}

// storedWithIDs returns the identities of the events, archived or not, that have some ids under any source.
func storedWithIDs(o *txn.Op, ids []billing.EventID) (all []usagefile.Identity, _ error) {
	records, err := o.Events.WithIDs(ids...)
	for _, r := range records {
		all = append(all, usagefile.Identity{Source: r.Source, ID: r.ID})
	}
	if err != nil || o.Instance.ClosedThrough.IsZero() { // Then nothing has been archived.
		return all, err
	}
	archived, err := usage.TombstonesWithIDs(o.Tx, ids)
	for _, t := range archived {
		all = append(all, usagefile.Identity{Source: t.Source, ID: t.ID})
	}
	return all, err
}
