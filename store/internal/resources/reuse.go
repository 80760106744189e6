package resources

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/rating"
	"meterbook/store/db"
)

// The column id is unique. When a released resource's id is given to a new one, the old row moves it to former_id, and
// takes a retired id. Its bills, records and owner go on seeing the id that it had.

// ownID is the id that a resource was created with.
const ownID = `COALESCE(former_id, id)`

func retiredID(id billing.ResourceID, seq int64) billing.ResourceID {
	return billing.ResourceID(fmt.Sprintf("%s~%d", id, seq))
}

// Retire frees the id of a released resource, and reports whether it could.
func Retire(tx *db.Tx, r Row) (bool, error) {
	if err := ExpireCaches(tx, r.Account); err != nil {
		return false, err
	}
	return tx.Changed(`UPDATE resources SET former_id = id, id = $2
		WHERE seq = $1 AND former_id IS NULL AND NOT EXISTS (SELECT 1 FROM resources WHERE id = $2)`,
		r.Seq, retiredID(r.ID, r.Seq))
}

// ExpireCaches makes every server read an account's resources again before it takes an event for one.
func ExpireCaches(tx *db.Tx, account billing.AccountID) error {
	if tx.Concurrent() {
		return tx.Exec(`UPDATE accounts SET phase_stamp = $2 WHERE id = $1`, account, rand.Int64())
	}
	// Deleting an account takes phases away, so the epoch makes up for more than that can.
	return tx.Exec(`UPDATE instance SET resource_epoch = resource_epoch + 1 + (SELECT COALESCE(MAX(id), 0) FROM phases)`)
}

// CacheStamp returns a number that changes with each new phase, and with ExpireCaches. It is for the only writer.
func CacheStamp(tx *db.Tx) (int64, error) {
	return db.Value[int64](tx, `SELECT resource_epoch + (SELECT COALESCE(MAX(id), 0) FROM phases) FROM instance`)
}

// Predecessors returns the summaries of the resources that have given up an id, the latest first.
func Predecessors(tx *db.Tx, id billing.ResourceID) ([]Row, error) {
	return db.All(tx, summaryColumns, selectSummaries+` WHERE former_id = $1 ORDER BY seq DESC`, id)
}

// PredecessorsEnd returns when the last of the earlier resources with the same id, account and product was released, or
// the zero time. A resource that has no key is about to be created.
func PredecessorsEnd(tx *db.Tx, r Row) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MAX(released_at) FROM resources
		WHERE (id = $1 OR former_id = $1) AND account_id = $2 AND product = $3 AND seq < $4`,
		r.ID, r.Account, r.Product, cmp.Or(r.Seq, math.MaxInt64))
}

// InAccount returns the latest of an account's resources that has had an id.
func InAccount(tx *db.Tx, account billing.AccountID, id billing.ResourceID) (Row, error) {
	return one(tx, id, `WHERE former_id = $1 AND account_id = $2 ORDER BY seq DESC`, id, account)
}

// Billed returns the resource that an id stands for on a bill, given the end of its period and its last phase.
func Billed(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, id billing.ResourceID, end time.Time, phase int64,
) (Row, error) {
	return one(tx, id, `WHERE (id = $1 OR former_id = $1) AND account_id = $2 AND product = $3 ORDER BY EXISTS (
		SELECT 1 FROM phases p WHERE p.resource_seq = resources.seq AND p.from_at < $4 AND p.id <= $5) DESC, seq DESC`,
		id, account, product, end, phase)
}

// OfRecord returns the resource that a stored event belongs to, whichever has its id today.
func OfRecord(tx *db.Tx, r billing.Record) (Row, error) {
	return one(tx, r.Subject, `WHERE seq = (SELECT resource_seq FROM events WHERE seq = $1)`, r.Seq)
}

func one(tx *db.Tx, id billing.ResourceID, clauses string, args ...any) (Row, error) {
	row, found, err := db.One(tx, rows.Columns, rows.Select+` `+clauses, args...)
	if err == nil && !found {
		err = billing.Missing("resource", id)
	}
	return row, err
}

// A statement tells resources apart by their ids. So where one account has used an id twice for a product, the earlier
// resource goes by its retired id from the period in which the later one begins.

// NamedUntil returns one account's timelines of a product with the ids that they have in a period that ends at a time.
func NamedUntil(timelines []Timeline, end time.Time) []Timeline {
	if !HasRetired(timelines) {
		return timelines
	}
	named := slices.Clone(timelines)
	taken := map[billing.ResourceID]bool{}
	for i, t := range slices.Backward(timelines) {
		if taken[t.ID] {
			named[i].ID = retiredID(t.ID, t.Seq)
		}
		taken[t.ID] = taken[t.ID] || t.History[0].From.Before(end)
	}
	return named
}

// HasRetired reports whether some timelines have one whose id has been given to another resource.
func HasRetired(timelines []Timeline) bool {
	return slices.ContainsFunc(timelines, func(t Timeline) bool { return t.Retired })
}

// CarryTotals returns a period's opening totals under the ids that NamedUntil gives their resources in it.
func CarryTotals(timelines []Timeline, opening rating.Totals, start, end time.Time) rating.Totals {
	if !HasRetired(timelines) {
		return opening
	}
	before, after := NamedUntil(timelines, start), NamedUntil(timelines, end)
	opening.Lines = slices.Clone(opening.Lines)
	for i, line := range opening.Lines {
		if j := slices.IndexFunc(before, func(t Timeline) bool { return t.ID == line.Resource }); j >= 0 {
			opening.Lines[i].Resource = after[j].ID
		}
	}
	return opening
}

// HasID reports whether an id is the resource's own, or its retired one.
func (t Timeline) HasID(id billing.ResourceID) bool {
	return t.ID == id || t.Retired && retiredID(t.ID, t.Seq) == id
}

// On returns the resource with the id that it has on a statement.
func (t Timeline) On(s rating.Statement) rating.Resource {
	if !t.Retired {
		return t.Resource
	}
	for _, r := range s.Resources {
		if r.ID == retiredID(t.ID, t.Seq) {
			t.ID = r.ID
			break
		}
	}
	return t.Resource
}
