package usagefile

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
)

// table turns records into events. It does not change after detectConventions.
type table struct {
	book     *book.Book
	source   billing.Source
	headers  *headers
	records  records
	dates    convention
	decimal  convention
	allWider bool // Every row has more cells than its header.
}

func newTable(b *book.Book, o Options) (*table, error) {
	t := &table{book: b, source: o.Source, headers: newHeaders(b), allWider: true}
	var err error
	if t.dates, err = newConvention("--dates", o.Dates, "dmy", "mdy", "ymd"); err != nil {
		return nil, err
	}
	if t.decimal, err = newConvention("--decimal", o.Decimal, "point", "comma"); err != nil {
		return nil, err
	}
	if o.Source != "" {
		err = billing.CheckName("--source", o.Source)
	}
	return t, err
}

// detectConventions reads every row once, to find the file's date order and decimal mark.
func (t *table) detectConventions() error {
	rows := 0
	separator := byte(0)
	err := t.walk(func(r row) bool {
		// Parts with different separators were written by different tools.
		if rows > 0 && r.separator != separator {
			t.dates.markMixed()
			t.decimal.markMixed()
		}
		separator = r.separator
		if r.err == nil {
			t.allWider = t.allWider && len(r.cells) > len(r.layout.keys)
			_, _ = r.event() // A bad row is reported in the second pass.
		}
		rows++
		return rows <= maxRows
	})
	switch {
	case err != nil:
		return err
	case rows > maxRows:
		return errTooManyRows
	}
	if err := t.dates.resolve(); err != nil {
		return err
	}
	return t.decimal.resolve()
}

func (t *table) entries(yield func(entry, error) bool) {
	err := t.walk(func(r row) bool {
		e := entry{position: r.position, err: r.err, percent: r.percent}
		if e.err == nil {
			e.event, e.err = r.event()
		}
		return yield(e, nil)
	})
	if err != nil {
		yield(entry{}, err)
	}
}

// walk visits every row but the headers and the titles above them.
func (t *table) walk(visit func(row) bool) error {
	var current *layout
	var titles []record // The rows above the first header.
	var held []record   // Rows that are titles if a header comes next.
	release := func() bool {
		rows := held
		held = nil
		return !slices.ContainsFunc(rows, func(r record) bool { return !visit(t.row(current, r)) })
	}
	for r, err := range t.records {
		var next *layout
		isRecord := current != nil && current.hasTime(r) && r.filled() >= minCells
		if err == nil && !isRecord {
			next, err = t.headers.layout(r)
		}
		switch {
		case err != nil:
			return err
		case next != nil && current == nil:
			current = next
			held = recordsAboveHeader(next, titles)
			if !release() {
				return nil
			}
		case next != nil:
			current, held = next, nil
		case current == nil:
			titles = append(titles, r)
		case !isRecord && len(held) < maxTitleRows && isTitle(r, titles) && !current.isJoined(r):
			held = append(held, r)
		case !release() || !visit(t.row(current, r)):
			return nil
		}
	}
	release()
	return nil
}

func (t *table) row(l *layout, r record) row {
	if l.isExport {
		r = l.restoreOptional(r, t.book.Import.Optional)
	}
	return row{record: r, table: t, layout: l}
}
