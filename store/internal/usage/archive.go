package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
)

// Archive is a file with a product's events of some whole periods. It leaves out the events that are on hold, and
// includes those of earlier holds that have been settled.
type Archive struct {
	Product billing.ProductID
	Span    calendar.Period
	Holds   []Hold // The product's, when it was written.
	Folder  string
	Name    string
	parts   []Part
}

// Part is a resource's events of one period, in an archive.
type Part struct {
	Resource     int64
	Period       time.Time
	Product      billing.ProductID
	Name         string // The archive's.
	folder       string
	offset, size int64
	hasLevels    bool
}

const selectParts = `SELECT p.resource_seq, p.period_start, a.product, a.name, a.folder, p.first_byte, p.bytes
	FROM archive_parts p JOIN archives a ON a.id = p.archive_id`

func partColumns(p *Part) []any {
	return []any{&p.Resource, &p.Period, &p.Product, &p.Name, &p.folder, &p.offset, &p.size}
}

// FindPart returns where a resource's events of a period went, if they have been archived.
func FindPart(tx *db.Tx, resource int64, period time.Time) (Part, bool, error) {
	return db.One(tx, partColumns, selectParts+` WHERE p.resource_seq = $1 AND p.period_start = $2`, resource, period)
}

// ArchivedThrough returns the end of a product's last archive, or the zero time.
func ArchivedThrough(tx *db.Tx, product billing.ProductID) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT ends_at FROM archives WHERE product = $1 ORDER BY starts_at DESC LIMIT 1`,
		product)
}

// LastArchived returns the latest end of any archive, or the zero time.
func LastArchived(tx *db.Tx) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MAX(ends_at) FROM archives`)
}

// FirstPeriod returns the first period in a span that has events of a product to archive, or the zero time.
func FirstPeriod(tx *db.Tx, product billing.ProductID, within calendar.Period) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT period_start FROM events_by_period e
		WHERE period_start >= $2 AND period_start < $3
		AND EXISTS (SELECT 1 FROM resources r WHERE r.seq = e.resource_seq AND r.product = $1 AND `+notHeld+`)
		ORDER BY period_start LIMIT 1`, product, within.Start, within.End)
}

// InsertArchive records a file that has been written, unless another server has archived the same events.
func InsertArchive(tx *db.Tx, a Archive) (inserted bool, err error) {
	id, err := db.Value[int64](tx,
		`INSERT INTO archives (product, starts_at, ends_at, folder, name) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT DO NOTHING RETURNING id`, a.Product, a.Span.Start, a.Span.End, a.Folder, a.Name)
	if id == 0 {
		return false, err
	}
	for _, p := range a.parts {
		if err := tx.Exec(`INSERT INTO archive_parts
			(resource_seq, period_start, archive_id, first_byte, bytes, has_levels, pruned)
			VALUES ($1, $2, $3, $4, $5, $6, FALSE)`, p.Resource, p.Period, id, p.offset, p.size, p.hasLevels); err != nil {
			return false, err
		}
	}
	return true, tx.Exec(`DELETE FROM archive_holds WHERE product = $1 AND settled`, a.Product)
}
