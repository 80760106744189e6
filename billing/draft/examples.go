package draft

import (
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/yamledit"
)

// Miss is an example whose price under the book differs from the one that it states.
type Miss struct {
	book.Example
	Index    int
	NowTotal money.Amount                      // What it costs under the book.
	NowLines map[billing.ChargeID]money.Amount // The same for each charge that it lists.
	Err      error                             // Why it cannot be priced at all.
}

// Misses returns a book's failing examples, which block publishing it.
func Misses(b *book.Book) (misses []Miss) {
	for i, e := range b.Examples {
		m := Miss{Example: e, Index: i, NowLines: map[billing.ChargeID]money.Amount{}}
		var statements []rating.Statement
		statements, m.Err = rating.RunExample(b, e)
		for j := 0; j < len(statements) && m.Err == nil; j++ {
			m.NowTotal, m.Err = money.Sum(m.NowTotal, statements[j].Total)
		}
		for charge := range e.Lines {
			m.NowLines[charge] = 0
			for _, s := range statements {
				m.NowLines[charge] += rating.AmountOf(s.Lines, charge)
			}
		}
		if m.Err != nil || m.NowTotal != e.Total || !maps.Equal(m.NowLines, e.Lines) {
			misses = append(misses, m)
		}
	}
	return misses
}

var examples = yamledit.Path{"examples"}

// UpdateExamples returns the book with the failing examples set to what they cost now. It skips those that cannot
// be priced.
func UpdateExamples(b *book.Book, misses []Miss) (*book.Book, error) {
	return editExamples(b, misses, func(doc *yamledit.Document, m Miss) (err error) {
		if m.Err != nil {
			return nil
		}
		if m.NowTotal != m.Total {
			err = doc.Set(examples.At(m.Index).To("total"), yamledit.Scalar(m.NowTotal.String()))
		}
		for charge, amount := range m.NowLines {
			if err == nil && amount != m.Lines[charge] {
				err = doc.Set(examples.At(m.Index).To("lines", string(charge)), yamledit.Scalar(amount.String()))
			}
		}
		return err
	})
}

// DropExamples returns the book without the failing examples.
func DropExamples(b *book.Book, misses []Miss) (*book.Book, error) {
	return editExamples(b, misses, func(doc *yamledit.Document, m Miss) error {
		return doc.Delete(examples.At(m.Index))
	})
}

func editExamples(b *book.Book, misses []Miss, edit func(*yamledit.Document, Miss) error) (*book.Book, error) {
	doc, err := yamledit.Parse(b.Source)
	if err != nil {
		return nil, err
	}
	for _, m := range slices.Backward(misses) { // Backward, so that dropping one does not shift the others.
		if edit(doc, m) != nil {
			return nil, billing.Invalidf("",
				"the example on line %d shares a YAML anchor with another; change it in the YAML", m.Line)
		}
	}
	return load(doc, nil)
}
