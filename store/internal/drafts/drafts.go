// Package drafts stores the price books that are being edited, and their what-ifs.
package drafts

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	"meterbook/store/db"
)

type row struct {
	draft.Draft
	source string
}

func query(tx *db.Tx, rest string, args ...any) (all []draft.Draft, err error) {
	columns := func(r *row) []any { return []any{&r.source, &r.Base, &r.Replaces, &r.Author, &r.EditedAt} }
	err = db.Each(tx, columns, func(r row) (err error) {
		if r.Book, err = book.Load([]byte(r.source)); err != nil {
			return fmt.Errorf("a stored draft: %s", err.Error())
		}
		r.Stored = true
		all = append(all, r.Draft)
		return nil
	}, `SELECT source, base, replaces, author, edited_at FROM drafts `+rest, args...)
	return all, err
}

// All returns every draft, in the order of their products.
func All(tx *db.Tx) ([]draft.Draft, error) { return query(tx, `ORDER BY product`) }

// Get returns a product's draft, which is not Stored if there is none.
func Get(tx *db.Tx, product billing.ProductID) (draft.Draft, error) {
	found, err := query(tx, `WHERE product = $1`, product)
	if len(found) == 0 {
		return draft.Draft{}, err
	}
	return found[0], err
}

// Put writes a draft.
func Put(tx *db.Tx, d draft.Draft) error {
	return tx.Exec(`INSERT INTO drafts (product, source, base, replaces, author, edited_at)
		VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (product) DO UPDATE SET source = excluded.source, replaces = excluded.replaces, author = excluded.author,
		edited_at = excluded.edited_at`,
		d.Product, d.Source, d.Base, d.Replaces, d.Author, d.EditedAt)
}

// Delete removes a product's draft, if it has one.
func Delete(tx *db.Tx, product billing.ProductID) error {
	return tx.Exec(`DELETE FROM drafts WHERE product = $1`, product)
}

// WhatIf returns a draft's what-if, or nil.
func WhatIf(tx *db.Tx, product billing.ProductID) (*draft.Replay, error) {
	r, _, err := db.One(tx, func(r **draft.Replay) []any { return []any{db.JSON(r)} },
		`SELECT replay FROM drafts WHERE product = $1 AND replay IS NOT NULL`+tx.Locking(), product)
	return r, err
}

// PutWhatIf writes a draft's what-if.
func PutWhatIf(tx *db.Tx, product billing.ProductID, r *draft.Replay) error {
	return tx.Exec(`UPDATE drafts SET replay = $1 WHERE product = $2`, db.JSON(r), product)
}

// fromCustomers selects the accounts that had a resource of a product before a time, or have subscribed to it.
const fromCustomers = ` FROM accounts a WHERE (EXISTS (SELECT 1 FROM resources r WHERE r.account_id = a.id
	AND r.product = $1 AND r.created_at < $2)
	OR EXISTS (SELECT 1 FROM subscriptions s WHERE s.account_id = a.id AND s.product = $1))`

// CountCustomers counts a product's customers, whom a what-if has to go through.
func CountCustomers(tx *db.Tx, product billing.ProductID, before time.Time) (int64, error) {
	return db.Value[int64](tx, `SELECT COUNT(*)`+fromCustomers, product, before)
}

// NextCustomer returns the first of a product's customers after an id, or an empty id.
func NextCustomer(
	tx *db.Tx, product billing.ProductID, before time.Time, after billing.AccountID,
) (billing.AccountID, error) {
	return db.Value[billing.AccountID](tx, `SELECT a.id`+fromCustomers+` AND a.id > $3 ORDER BY a.id LIMIT 1`,
		product, before, after)
}
