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

// Miss is an example that does not cost what it says.
type Miss struct {
	book.Example
	Index    int
	NowTotal money.Amount
	NowLines map[billing.ChargeID]money.Amount // Of the charges that it names.
	Err      error                             // Why it cannot be priced at all.
}

// Misses returns the examples that keep a book from being published.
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

// UpdateExamples writes into each of some examples what it costs now, unless it cannot be priced.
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

// DropExamples takes some examples out of a book.
func DropExamples(b *book.Book, misses []Miss) (*book.Book, error) {
	return editExamples(b, misses, func(doc *yamledit.Document, m Miss) error { return doc.Delete(examples.At(m.Index)) })
}

func editExamples(b *book.Book, misses []Miss, edit func(*yamledit.Document, Miss) error) (*book.Book, error) {
	doc, err := yamledit.Parse(b.Source)
	if err != nil {
		return nil, err
	}
	for _, m := range slices.Backward(misses) { // So that one that is dropped moves no other.
		if edit(doc, m) != nil {
			return nil, billing.Invalidf("", "the example on line %d shares a part with another; change it in the YAML", m.Line)
		}
	}
	return load(doc, nil)
}
