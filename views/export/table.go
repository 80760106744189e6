// Package export lays out usage records and charges as tables for other programs.
// Their columns have the same names in every language.
package export

import (
	"io"
	"iter"
	"time"

	"meterbook/views/sheet"
)

// column is a header, and how to fill its cells.
type column[T any] struct {
	title string
	cell  func(T) sheet.Cell
}

func write[T any](w io.Writer, f sheet.Format, columns []column[T], rows iter.Seq2[T, error]) error {
	header := make([]string, len(columns))
	cells := make([]sheet.Cell, len(columns))
	for i, c := range columns {
		header[i] = c.title
	}
	table, err := sheet.New(w, f, header)
	if err != nil {
		return err
	}
	for row, err := range rows {
		if err != nil {
			return err
		}
		for i, c := range columns {
			cells[i] = c.cell(row)
		}
		if err := table.Row(cells); err != nil {
			return err
		}
	}
	return table.Close()
}

// writeWithBOM starts a CSV with a byte-order mark, without which Excel garbles Chinese.
func writeWithBOM[T any](w io.Writer, f sheet.Format, columns []column[T], rows iter.Seq2[T, error]) error {
	if f == sheet.CSV {
		if _, err := io.WriteString(w, "\uFEFF"); err != nil {
			return err
		}
	}
	return write(w, f, columns, rows)
}

func timestamp(t time.Time, zone *time.Location) sheet.Cell {
	if t.IsZero() {
		return sheet.Cell{}
	}
	return sheet.Text(t.In(zone).Format(time.RFC3339Nano))
}

func when(applies bool, cell sheet.Cell) sheet.Cell {
	if applies {
		return cell
	}
	return sheet.Cell{}
}

// rowsOf returns rows that are already in memory.
func rowsOf[T any](rows []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}

// flatten returns the rows of each item in turn.
func flatten[Item, Row any](items iter.Seq2[Item, error], rows func(Item) []Row) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for item, err := range items {
			if err != nil {
				yield(*new(Row), err)
				return
			}
			for _, row := range rows(item) {
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}
