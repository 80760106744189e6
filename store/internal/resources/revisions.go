package resources

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

// nextRevision is above the revision of every committed row. Concurrent writers can get the same.
const nextRevision = `(SELECT COALESCE(MAX(revision), 0) + 1 FROM resources)`

// LastRevision returns the highest revision of any resource.
func LastRevision(tx *db.Tx) (int64, error) {
	return db.Value[int64](tx, `SELECT MAX(revision) FROM resources`)
}

// Touch gives a resource a new revision, for a change to its usage that adds no event.
func Touch(tx *db.Tx, seq int64) error {
	return tx.Exec(`UPDATE resources SET revision = `+nextRevision+` WHERE seq = $1`, seq)
}

// ChangedAfter returns up to limit of a product's resources that were written after a revision.
func ChangedAfter(tx *db.Tx, product billing.ProductID, revision int64, limit int) ([]Row, error) {
	return db.All(tx, rows.Columns, rows.Select+` WHERE revision > $1 AND product = $2 ORDER BY revision LIMIT $3`,
		revision, product, limit)
}

// WithIDs returns the resources of a product that have or have had some ids, oldest first.
func WithIDs(tx *db.Tx, product billing.ProductID, ids []billing.ResourceID) ([]Row, error) {
	w := new(db.Where)
	query := rows.Select + ` WHERE ` + w.Bind(db.In(tx, "id", ids)) + ` OR ` + w.Bind(db.In(tx, "former_id", ids))
	found, err := db.All(tx, rows.Columns, query, w.Args...)
	found = slices.DeleteFunc(found, func(r Row) bool { return r.Product != product })
	slices.SortFunc(found, func(a, b Row) int { return cmp.Compare(a.Seq, b.Seq) })
	return found, err
}
