// Package draft edits a price book that is not published yet: through forms, by updating its examples, and by
// comparing it with the live one.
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

// Draft is the book that the next edit of a product starts from. It is always valid.
type Draft struct {
	*book.Book
	Stored   bool            // False if there is no saved draft, so this is the latest version.
	Base     billing.Version // The latest version when it was begun; 0 for a new product.
	Replaces billing.Version // Set if it is to be a corrected edition of that version.
	Author   string
	EditedAt time.Time
}

// Revision is a hash of a book's text, so that an edit can say which text it was based on.
type Revision string

// RevisionOf returns the revision of a book's text.
func RevisionOf(b *book.Book) Revision {
	sum := sha256.Sum256([]byte(b.Source))
	return Revision(hex.EncodeToString(sum[:16]))
}

// CheckRevision refuses an edit if the draft has changed since the admin saw the given revision.
func (d Draft) CheckRevision(seen Revision) error {
	if RevisionOf(d.Book) == seen {
		return nil
	}
	return billing.Refuse(billing.Because(billing.DraftChanged,
		"the price book of %s has changed since it was read", d.Product))
}

// Identity is the values that turn a sample book into the operator's own product. An empty field keeps the sample's
// value.
type Identity struct {
	Product  billing.ProductID
	Name     string
	Currency money.Currency
	Zone     string
}

// From returns a copy of a sample book with another identity.
func From(sample *book.Book, as Identity) (*book.Book, error) {
	if _, err := money.ParseCurrency(string(as.Currency)); err != nil && as.Currency != "" {
		return nil, billing.Invalidf("currency", "must be a currency code like USD")
	}
	if _, err := time.LoadLocation(as.Zone); err != nil {
		return nil, billing.Invalidf("timezone", "must be a time zone like Asia/Shanghai")
	}
	doc, err := yamledit.Parse(sample.Source)
	if err != nil {
		return nil, err
	}
	var changed []Setting
	for _, s := range []Setting{
		{Name: "product", Value: string(as.Product)},
		{Name: "name", Value: as.Name},
		{Name: "currency", Value: string(as.Currency)},
		{Name: "timezone", Value: as.Zone},
	} {
		if s.Value == "" {
			continue
		}
		s.path = yamledit.Path{s.Name}
		if err := doc.Set(s.path, yamledit.Scalar(s.Value)); err != nil {
			return nil, fieldError(s.Name, err)
		}
		changed = append(changed, s)
	}
	return load(doc, changed)
}

// load validates an edited book. A problem is reported as an error in the changed setting that is nearest to it, if
// one is in the same charge, plan or the like, or if only one has changed.
func load(doc *yamledit.Document, changed []Setting) (*book.Book, error) {
	b, err := book.Load([]byte(doc.String()))
	problems, found := errors.AsType[book.Problems](err)
	if !found {
		return b, err
	}
	at := doc.PathAt(problems[0].Line, problems[0].Column)
	field, nearest := "", 0
	for _, s := range changed {
		shared := 0
		for shared < min(len(at), len(s.path)) && at[shared] == s.path[shared] {
			shared++
		}
		if shared > nearest && shared >= min(2, len(s.path)) || len(changed) == 1 {
			field, nearest = s.Name, shared
		}
	}
	if field != "" {
		return nil, billing.Invalidf(field, "is invalid: %v", problems[0].Message)
	}
	return nil, billing.Invalidf("", "the price book would be invalid: %v", problems[0].String())
}

// fieldError turns a failed edit into a validation error about a field.
func fieldError(field string, err error) error {
	switch {
	case err == nil || billing.CodeOf(err) != "":
		return err
	case errors.Is(err, yamledit.ErrShared):
		return billing.Invalidf(field, "is shared with another place through a YAML anchor; change it in the YAML")
	}
	return billing.Invalidf(field, "is written in a way that a form cannot change; change it in the YAML")
}

func errTaken(field, id string) error {
	return billing.Invalidf(field, "%.60q is already in use; choose another", id)
}

func errAbsent(id string) error {
	return billing.Invalidf("", "the draft has no %.100q; it may have been removed already", id)
}
