package export

import (
	"io"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/views/locale"
	"meterbook/views/sheet"
	"meterbook/views/words"
)

// Records writes usage records as a file that can be imported or rated again. The columns that start with # are for
// people, and are not read back.
func Records(
	w io.Writer, f sheet.Format, l locale.Locale, books []*book.Book, records iter.Seq2[bill.Record, error],
) error {
	columns := []column[bill.Record]{
		{"id", func(r bill.Record) sheet.Cell { return sheet.Text(r.ID) }},
		{"time", func(r bill.Record) sheet.Cell { return timestamp(r.Time, l.For(r.Book).Zone) }},
		{"subject", func(r bill.Record) sheet.Cell { return sheet.Text(r.Subject) }},
		{"type", func(r bill.Record) sheet.Cell { return sheet.Text(r.Type) }},
		{"source", func(r bill.Record) sheet.Cell { return sheet.Text(r.Source) }},
	}
	envelope := slices.Clone(columns)
	fields := fieldNames(books)
	for _, name := range fields {
		title := name
		clashes := func(c column[bill.Record]) bool { return strings.EqualFold(c.title, strings.ReplaceAll(name, "_", "")) }
		if slices.ContainsFunc(envelope, clashes) {
			title = "data." + name
		}
		columns = append(columns, column[bill.Record]{title, func(r bill.Record) sheet.Cell { return field(l, r, name) }})
	}
	columns = append(columns, []column[bill.Record]{
		{"#product", func(r bill.Record) sheet.Cell { return sheet.Text(r.Book.Product) }},
		{"#plan", func(r bill.Record) sheet.Cell { return sheet.Text(r.Plan) }},
		{"#bill", func(r bill.Record) sheet.Cell { return when(r.Bill != 0, sheet.Text(r.Bill.String())) }},
		{"#cost", func(r bill.Record) sheet.Cell {
			cost, known := r.Price()
			return when(known, rounded(cost))
		}},
		{"#currency", func(r bill.Record) sheet.Cell { return sheet.Text(r.Book.Currency) }},
		{"#note", func(r bill.Record) sheet.Cell { return sheet.Text(note(l, r)) }},
		{"#other_fields", func(r bill.Record) sheet.Cell { return otherFields(r, fields) }},
	}...)
	if slices.ContainsFunc(books, func(b *book.Book) bool { return len(b.Dimensions) > 0 }) {
		columns = append(columns, column[bill.Record]{"#by", pricedBy})
	}
	return writeWithBOM(w, f, columns, records)
}

// pricedBy lists the values of a record's lines, which differ from its fields where the book prices them as "*".
func pricedBy(r bill.Record) sheet.Cell {
	var keys []string
	for _, c := range r.Contributions {
		if key := string(c.Key()); key != "" && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return sheet.Text(strings.Join(keys, ", "))
}

// rounded has 12 decimal places, so that a million records' shares still add up to within a millionth.
func rounded(n exact.Number) sheet.Cell { return sheet.Number(n.Round(12, exact.HalfEven)) }

func fieldNames(books []*book.Book) []string {
	names := []string{billing.FieldStarted, billing.FieldOwner, billing.FieldURL}
	for _, b := range books {
		for _, kind := range b.Events {
			for _, f := range kind.Fields.List {
				if !slices.Contains(names, f.Name) {
					names = append(names, f.Name)
				}
			}
		}
	}
	return names
}

// field returns a record's field. It includes defaults and derived values, so that a statement which is too long for a
// cell keeps its price.
func field(l locale.Locale, r bill.Record, name string) sheet.Cell {
	if name == billing.FieldStarted {
		return timestamp(r.Usage.Started, l.For(r.Book).Zone)
	}
	if r.Usage.Kind == nil || r.Usage.Kind.Fields.Index(name) < 0 {
		return sheet.Text(r.Data[name].Text)
	}
	switch v := r.Usage.Values[r.Usage.Kind.Fields.Index(name)]; v.Type {
	case formula.Number: // A fraction that never ends is left to be derived again.
		return when(!strings.Contains(v.Number.String(), "/"), sheet.Number(v.Number))
	case formula.Boolean:
		return sheet.Text(strconv.FormatBool(v.Bool))
	default:
		return sheet.Text(v.Text)
	}
}

func note(l locale.Locale, r bill.Record) string {
	r.Voided = false // One that was voided after its bill is exported as that bill had it.
	switch free := words.Free(l, r); {
	case !r.CarriedFrom.IsZero():
		return l.T("export.carried", "time", l.For(r.Book).Time(r.CarriedFrom))
	case free == "" && r.Bill == 0:
		return l.T("record.unbilled")
	default:
		return free
	}
}

func otherFields(r bill.Record, shown []string) sheet.Cell {
	others := maps.Clone(r.Data)
	maps.DeleteFunc(others, func(name string, _ billing.Datum) bool { return slices.Contains(shown, name) })
	return when(len(others) > 0, sheet.Text(others.JSON()))
}
