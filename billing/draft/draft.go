// Package draft works on a price book that is not published yet: its forms,
// its examples, and how it differs from the live one.
package draft

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/yamledit"
)

// Draft is the book that the next edit of a product starts from. It always loads.
type Draft struct {
	*book.Book
	Stored   bool            // Otherwise it is the latest version, unchanged.
	Base     billing.Version // The latest version when it was begun; 0 for a new product.
	Author   string
	EditedAt time.Time
}

// Revision names a book's text, so that an edit can say which one it was made to.
type Revision string

// RevisionOf returns the same revision for the same text.
func RevisionOf(b *book.Book) Revision {
	sum := sha256.Sum256([]byte(b.Source))
	return Revision(hex.EncodeToString(sum[:16]))
}

// RefuseMoved stops an admin from acting on a text that they have not seen.
func (d Draft) RefuseMoved(seen Revision) error {
	if RevisionOf(d.Book) == seen {
		return nil
	}
	return billing.Refuse(billing.Because(billing.DraftChanged, "the book of %s has changed since it was read", d.Product))
}

// Identity is what makes a sample the operator's own. An empty field keeps the sample's.
type Identity struct {
	Product  billing.ProductID
	Name     string
	Currency money.Currency
	Zone     string
}

// From returns a sample under another identity.
func From(sample *book.Book, as Identity) (*book.Book, error) {
	if _, err := money.ParseCurrency(string(as.Currency)); err != nil && as.Currency != "" {
		return nil, billing.Invalidf("currency", "is not a currency code like USD")
	}
	if _, err := time.LoadLocation(as.Zone); err != nil {
		return nil, billing.Invalidf("timezone", "is not a time zone like Asia/Shanghai")
	}
	doc, err := yamledit.Parse(sample.Source)
	if err != nil {
		return nil, err
	}
	var changed []Setting
	for _, pair := range [][2]string{{"product", string(as.Product)}, {"name", as.Name}, {"currency", string(as.Currency)}, {"timezone", as.Zone}} {
		if s := (Setting{Name: pair[0], path: yamledit.Path{pair[0]}}); pair[1] != "" {
			if err := doc.Set(s.path, yamledit.Scalar(pair[1])); err != nil {
				return nil, blame(s.Name, err)
			}
			changed = append(changed, s)
		}
	}
	return load(doc, changed)
}

// load reads an edited book, and lays a fault at the changed setting on its line.
func load(doc *yamledit.Document, changed []Setting) (*book.Book, error) {
	b, err := book.Load([]byte(doc.String()))
	problems, found := errors.AsType[book.Problems](err)
	if !found {
		return b, err
	}
	for _, s := range changed {
		if doc.Line(s.path) == problems[0].Line {
			return nil, billing.Invalidf(s.Name, "is wrong: %v", problems[0].Message)
		}
	}
	return nil, billing.Invalidf("", "the book would not be valid: %v", problems[0].String())
}

// blame turns an edit that could not be made into an error about a field.
func blame(field string, err error) error {
	switch {
	case err == nil || billing.CodeOf(err) != "":
		return err
	case errors.Is(err, yamledit.ErrShared):
		return billing.Invalidf(field, "is shared with another place through a YAML anchor; change it in the YAML")
	}
	return billing.Invalidf(field, "is written in a way that a form cannot change; change it in the YAML")
}
