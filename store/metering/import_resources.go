package metering

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// EarlierStart is how an import moves a resource's start.
type EarlierStart struct {
	Was    time.Time
	Phases billing.History // From the new start to the old one.
	owner  billing.AccountID
}

// SetOwner records the account that a row names for its resource. It refuses one that another row contradicts.
func (im *Import) SetOwner(id billing.ResourceID, account billing.AccountID) error {
	return im.owners.Set(id, account)
}

// Owner returns the account that a resource must be in, and is created in if it is missing. It may be empty.
func (im *Import) Owner(id billing.ResourceID) billing.AccountID {
	return cmp.Or(im.owners[id], im.account)
}

// checkAccount refuses an account that a file names, unless it exists.
func (im *Import) checkAccount(o *txn.Op, id billing.AccountID) error {
	if _, known := im.accounts[id]; !known {
		switch _, err := o.Account(id); {
		case billing.CodeOf(err) == billing.NotFound:
			im.accounts[id] = billing.Invalidf("account", "%.60q is not a known customer ID", id)
		case err != nil:
			return lookupError{err}
		default:
			im.accounts[id] = nil
		}
	}
	return im.accounts[id]
}

// earlierStart returns how a resource's start must move for it to have an event at a time: to the start of that
// event's period. It has no phases if the start stays.
func (im *Import) earlierStart(o *txn.Op, r resources.Row, at time.Time) (moved EarlierStart, err error) {
	moved = im.Earlier[r.ID]
	current := r.Resource
	if len(moved.Phases) > 0 {
		current.CreatedAt = moved.Phases[0].From
	}
	switch {
	case r.Seq == 0 || at.Before(rating.Earliest) || !rating.CountedAt(at, current).Before(current.CreatedAt):
		return moved, nil
	case im.Backdate == "":
		im.TooEarly++
		return moved, nil
	}
	moved = EarlierStart{Was: r.CreatedAt, owner: r.Account}
	moved.Phases, err = EarlierPhases(o, r, o.Catalog.At(r.Product, at).Period(at).Start)
	return moved, err
}

func (im *Import) createMissing(o *txn.Op, ids []billing.ResourceID) error {
	byOwner := map[billing.AccountID]map[billing.ResourceID]time.Time{}
	for _, id := range ids {
		owner := im.Owner(id)
		if byOwner[owner] == nil {
			byOwner[owner] = map[billing.ResourceID]time.Time{}
		}
		start := calendar.Earlier(calendar.Later(im.missing[id], ArchiveCutoff(o, im.product)), o.Now)
		byOwner[owner][id] = start
		im.due.add(DuePeriodAt(o, due.Series{Account: owner, Product: im.product}, start, true))
	}
	for _, owner := range slices.Sorted(maps.Keys(byOwner)) {
		if err := im.service.biller.CreateResources(o, due.Series{Account: owner, Product: im.product}, byOwner[owner]); err != nil {
			return err
		}
	}
	return nil
}

func (im *Import) moveStarts(o *txn.Op) error {
	starts := map[billing.ResourceID]time.Time{}
	for id, moved := range im.Earlier {
		starts[id] = moved.Phases[0].From
		im.due.add(DuePeriodAt(o, due.Series{Account: moved.owner, Product: im.product}, starts[id], true))
	}
	return im.service.biller.BackdateResources(o, starts, im.Backdate)
}
