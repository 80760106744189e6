package db

import "reflect"

// Locking returns the clause to end a SELECT with, so that no other writer changes its rows until the commit.
func (tx *Tx) Locking() string {
	if tx.postgres && tx.mode != Read {
		return " FOR NO KEY UPDATE"
	}
	return ""
}

// Concurrent reports whether other writers can be running, so that locks matter.
func (tx *Tx) Concurrent() bool { return tx.postgres }

// Claim tries to take an advisory lock until the commit, and reports whether it did. Servers use it to share work out;
// nothing relies on it for correctness.
func (tx *Tx) Claim(name string) (bool, error) {
	if !tx.postgres {
		return true, nil
	}
	return Value[bool](tx, "SELECT pg_try_advisory_xact_lock(1, hashtext($1))", name)
}

// ClaimFirst is Claim for the first of some names that are free, up to MaxClaims of them. It returns those.
func ClaimFirst[Name ~string](tx *Tx, names []Name) ([]Name, error) {
	if !tx.postgres || len(names) == 0 {
		return names[:min(len(names), tx.MaxClaims())], nil
	}
	return Values[Name](tx, `SELECT name FROM unnest($1::TEXT[]) name WHERE pg_try_advisory_xact_lock(1, hashtext(name))
		LIMIT $2`, convertAll(names, reflect.Value.String), tx.MaxClaims())
}

// MaxClaims returns how much work one transaction should claim, so that some is left for other servers.
func (tx *Tx) MaxClaims() int {
	if !tx.postgres {
		return 16384
	}
	return 256
}

// Hold waits for an advisory lock, and keeps it until the commit.
func (tx *Tx) Hold(name string) error {
	if !tx.postgres {
		return nil
	}
	return tx.Exec("SELECT pg_advisory_xact_lock(2, hashtext($1))", name)
}

// LockRows keeps other writers from a table's rows with some ids until the commit. SQLite has no other writers.
func LockRows[ID ~string](tx *Tx, table string, ids []ID) error {
	if !tx.postgres {
		return nil
	}
	w := new(Where).And(In(tx, "id", ids))
	return tx.Exec(`SELECT 1 FROM `+table+w.String()+tx.LockingInOrder(), w.Args...)
}

// LockingInOrder is Locking for several rows on PostgreSQL. To avoid deadlocks, every writer locks rows in the
// order that Go sorts their ids in.
func (tx *Tx) LockingInOrder() string { return ` ORDER BY id COLLATE "C"` + tx.Locking() }

// IsRead reports whether the transaction sees one snapshot of what is committed, and changes nothing.
func (tx *Tx) IsRead() bool { return tx.mode == Read }
