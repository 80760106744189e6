package db

import (
	"slices"
	"strconv"
)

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

// Insert adds one row to a table whose ids can be raised, and returns its id. The values are those of the columns.
// If the id was reserved, the error may come later, as with Queue.
func Insert[ID ~int64](tx *Tx, table, columns string, values ...any) (ID, error) {
	statement := func(id string) string {
		text := []byte(`INSERT INTO ` + table + ` (` + columns + `, id) VALUES (`)
		for i := range values {
			text = append(strconv.AppendInt(append(text, '$'), int64(i+1), 10), ", "...)
		}
		return string(text) + id + `)`
	}
	if id, reserved := tx.reserved.take(table); reserved {
		return ID(id), tx.Send(statement("$"+strconv.Itoa(len(values)+1)), append(values, id)...)
	}
	if tx.postgres {
		return Value[ID](tx, statement(tx.NextID(table))+` RETURNING id`, values...)
	}
	result, err := tx.exec(statement(tx.NextID(table)), values) // For RETURNING, SQLite would build a temporary table.
	if err != nil {
		return 0, err
	}
	id, err := result.LastInsertId()
	return ID(id), err
}

// reservedIDs is the ids that a transaction has taken from the tables' sequences and not used yet, in order.
type reservedIDs map[string][]int64

func (r *reservedIDs) take(table string) (id int64, found bool) {
	if r == nil || len((*r)[table]) == 0 {
		return 0, false
	}
	ids := (*r)[table]
	(*r)[table] = ids[1:]
	return ids[0], true
}

// ReserveIDs takes the ids of a table's next rows from PostgreSQL, so that Insert need not wait for each. Those that
// stay unused leave a gap. If the rows' order matters, the transaction must already hold the locks that keep it.
func (tx *Tx) ReserveIDs(table string, count int) error {
	if !tx.postgres || count == 0 {
		return nil
	}
	ids, err := Values[int64](tx,
		`SELECT nextval((SELECT pg_get_serial_sequence($1, 'id')::REGCLASS)) FROM generate_series(1, $2)`, table, count)
	if tx.reserved == nil {
		tx.reserved = &reservedIDs{}
	}
	slices.Sort(ids)
	(*tx.reserved)[table] = append((*tx.reserved)[table], ids...)
	return err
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
