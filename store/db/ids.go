package db

// NextID is the SQL for the id of a table's new row, for a table whose ids can
// be raised by RaiseIDs. SQLite has no sequence to move: it takes the highest id
// and adds one, so only the first row above a floor must be given its id.
func (tx *Tx) NextID(table string) string {
	if tx.postgres {
		return "DEFAULT"
	}
	return `(SELECT last_id + 1 FROM id_floors WHERE name = '` + table + `'
		AND last_id > (SELECT COALESCE(MAX(id), 0) FROM ` + table + `))`
}

// HighestID returns the highest id that a table is known to have used or skipped.
func (tx *Tx) HighestID(table string) (int64, error) {
	return Value[int64](tx, `SELECT MAX(id) FROM (SELECT MAX(id) AS id FROM `+table+`
		UNION ALL SELECT last_id FROM id_floors WHERE name = $1) AS highest`, table)
}

// RaiseIDs makes a table's ids continue above a floor. Its transaction must be the only writer.
func (tx *Tx) RaiseIDs(table string, floor int64) error {
	err := tx.Exec(`INSERT INTO id_floors (name, last_id) VALUES ($1, $2)
		ON CONFLICT (name) DO UPDATE SET last_id = $2`, table, floor)
	if err != nil || !tx.postgres {
		return err
	}
	// Without a sequence it does nothing.
	return tx.Exec(`SELECT setval(pg_get_serial_sequence($1, 'id'), $2)`, table, floor)
}
