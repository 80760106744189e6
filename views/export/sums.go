package export

import (
	"cmp"
	"io"
	"iter"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/explore"
	"meterbook/views/sheet"
)

// Sums writes records that have been added up by hour or day.
func Sums(w io.Writer, f sheet.Format, zone *time.Location, sums iter.Seq2[*explore.Sum, error]) error {
	charge := func(s *explore.Sum) *book.Charge { return cmp.Or(s.Charge, &book.Charge{}) }
	return writeWithBOM(w, f, []column[*explore.Sum]{
		{"start", func(s *explore.Sum) sheet.Cell { return timestamp(s.Period.Start, zone) }},
		{"end", func(s *explore.Sum) sheet.Cell { return timestamp(s.Period.End, zone) }},
		{"product", func(s *explore.Sum) sheet.Cell { return sheet.Text(s.Book.Product) }},
		{"resource", func(s *explore.Sum) sheet.Cell { return sheet.Text(s.Resource) }},
		{"type", func(s *explore.Sum) sheet.Cell { return sheet.Text(s.Type) }},
		{"charge", func(s *explore.Sum) sheet.Cell { return sheet.Text(charge(s).ID) }},
		{"records", func(s *explore.Sum) sheet.Cell { return sheet.Number(exact.Int(s.Records)) }},
		{"quantity", func(s *explore.Sum) sheet.Cell { return when(s.Cost != nil, rounded(s.Quantity)) }},
		{"highest", func(s *explore.Sum) sheet.Cell { return when(s.Charge != nil, rounded(s.Highest)) }},
		{"unit", func(s *explore.Sum) sheet.Cell { return sheet.Text(charge(s).Unit.In(billing.English)) }},
		{"cost", func(s *explore.Sum) sheet.Cell { return when(s.Cost != nil, rounded(*cmp.Or(s.Cost, &exact.Number{}))) }},
		{"currency", func(s *explore.Sum) sheet.Cell { return sheet.Text(s.Book.Currency) }},
		{"estimated", func(s *explore.Sum) sheet.Cell {
			return when(s.Cost != nil, sheet.Text(strconv.FormatBool(s.Estimated)))
		}},
		{"by", func(s *explore.Sum) sheet.Cell { return sheet.Text(s.By) }},
	}, sums)
}
