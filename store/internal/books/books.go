// Package books stores the published price books.
package books

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/rating"
	"meterbook/store/db"
)

// Insert adds a version of a price book.
func Insert(tx *db.Tx, e *catalog.Edition) error {
	if err := tx.Exec(`INSERT INTO books (product, version, effective_at, published_at, source, replaces, reason)
		VALUES ($1, $2, $3, $4, $5, $6, $7)`,
		e.Product, e.Version, e.EffectiveAt, e.PublishedAt, e.Source, e.Replaces, e.Reason); err != nil {
		return err
	}
	return tx.Exec(`UPDATE instance SET books = books + 1`)
}

// Load returns every version of every book. It parses only those that known lacks, since a version never changes.
func Load(tx *db.Tx, known *catalog.Catalog) (*catalog.Catalog, error) {
	type row struct {
		catalog.Edition
		product billing.ProductID
		source  string
	}
	var editions []*catalog.Edition
	columns := func(r *row) []any {
		return []any{&r.product, &r.Version, &r.EffectiveAt, &r.PublishedAt, &r.source, &r.Replaces, &r.Reason}
	}
	err := db.Each(tx, columns, func(r row) (err error) {
		if e := known.Version(r.product, r.Version); e != nil {
			editions = append(editions, e)
			return nil
		}
		if r.Book, err = book.Load([]byte(r.source)); err != nil {
			return fmt.Errorf("the stored book %s, version %d: %s", r.product, r.Version, err.Error())
		}
		var previous *book.Book
		if r.Version > 1 {
			previous = editions[len(editions)-1].Book
		}
		r.Book = r.Published(r.Version, r.EffectiveAt, previous)
		r.Intake = rating.NewIntake(r.Book)
		editions = append(editions, &r.Edition)
		return nil
	}, `SELECT product, version, effective_at, published_at, source, replaces, reason FROM books ORDER BY product, version`)
	return catalog.New(editions), err
}
