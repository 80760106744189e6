package usage

import (
	"meterbook/billing"
	"meterbook/store/db"
)

func sourceKey(tx *db.Tx, source billing.Source) (int64, error) {
	return db.Value[int64](tx, `SELECT seq FROM sources WHERE name = $1`, source)
}

// QueueSourceKeys queues a query that fills a map with the keys of some sources. A source that has stored no event has none.
func QueueSourceKeys(tx *db.Tx, sources []billing.Source) (map[billing.Source]int64, error) {
	type row struct {
		name billing.Source
		key  int64
	}
	keys := map[billing.Source]int64{}
	w := new(db.Where).And(db.In(tx, "name", sources))
	return keys, db.Queue(tx, func(r *row) []any { return []any{&r.name, &r.key} },
		func(r row) error {
			keys[r.name] = r.key
			return nil
		}, `SELECT name, seq FROM sources`+w.String(), w.Args...)
}

// AddSource stores a new source, and returns its key.
func AddSource(tx *db.Tx, source billing.Source) (int64, error) {
	if err := tx.Exec(`INSERT INTO sources (name) VALUES ($1) ON CONFLICT DO NOTHING`, source); err != nil {
		return 0, err
	}
	return sourceKey(tx, source)
}
