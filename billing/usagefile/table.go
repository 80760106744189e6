package usagefile

import (
	"iter"
	"slices"
	"strings"

	"meterbook/billing/usagefile/internal/rows"
)

// table turns a sheet's records into events.
type table struct {
	*forms
	sheet    rows.Sheet
	parser   *rows.Parser
	allWider bool               // Every row has more cells than its header.
	shapes   map[string]*layout // Of JSON objects, by their keys.
}

// maxShapes bounds the memory for JSON in which the keys keep changing.
const maxShapes = 256

// openTable reads every row once, to find the sheet's date order and decimal mark.
func (f *forms) openTable(sheet rows.Sheet) (*table, error) {
	t := &table{forms: f, sheet: sheet, allWider: true, shapes: map[string]*layout{}}
	first := f.assign(sheet.Header, sheet.IsJSON)
	t.parser, _ = rows.NewParser(first.Dates, first.Decimal) // They have been checked.
	t.parser.UsesPoints = isOwnExport(sheet.Header)
	count := 0
	var fatal error
	err := t.walk(nil, func(r *row) bool {
		t.parser.Survey(&r.Record)
		if r.Err == nil {
			t.allWider = t.allWider && len(r.Cells) > len(r.titles)
			r.entry() // A bad row is reported in the second pass.
		}
		count++
		fatal = r.fatal
		if count > rows.MaxRows {
			fatal = rows.ErrTooMany
		}
		return fatal == nil
	})
	switch {
	case err != nil:
		return nil, err
	case fatal != nil:
		return nil, fatal
	}
	return t, t.parser.Resolve()
}

func (t *table) entries(s *survey) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		err := t.walk(s, func(r *row) bool {
			e, counts := r.entry()
			if r.fatal != nil { // Only a row that the first pass could not read yet can meet it now.
				e.err = r.fatal
			}
			return !counts || yield(e, nil)
		})
		if err != nil {
			yield(entry{}, err)
		}
	}
}

// walk visits every row but the headers, the titles above them and the footers below.
func (t *table) walk(s *survey, visit func(*row) bool) error {
	w := walker{table: t, survey: s, visit: visit}
	for r, err := range t.sheet.Records(s.notes()) {
		if err == nil && t.sheet.IsJSON {
			err = w.takeObject(r)
		} else if err == nil {
			err = w.take(r)
		}
		if err != nil || w.stopped {
			return err
		}
	}
	w.release()
	return nil
}

type walker struct {
	*table
	survey  *survey
	visit   func(*row) bool
	stopped bool

	current *layout
	row     row           // Used again for each record.
	count   int           // Of the rows since the header.
	titles  []rows.Record // The rows above the first header.
	held    []rows.Record // Rows that are titles if a header comes next.
}

func (w *walker) take(r rows.Record) error {
	if w.current != nil && w.current.isRecord(&r) && r.Filled() > 1 {
		w.release()
		w.emit(r)
		return nil
	}
	if a := w.assign(r.Names(), false); len(a.missing) == 0 {
		return w.takeHeader(r, a)
	}
	switch {
	case w.current == nil:
		w.titles = append(w.titles, r)
	case r.CheckFooter(w.count + len(w.held)):
	case r.Err == nil && !w.current.isRecord(&r) && len(w.held) < rows.MaxTitleRows && isTitle(&r, w.titles) &&
		!w.current.isJoined(&r):
		w.held = append(w.held, r)
	default:
		w.release()
		w.emit(r)
	}
	return nil
}

func (w *walker) takeHeader(r rows.Record, a assignment) (err error) {
	isFirst := w.current == nil
	if r.Err != nil {
		return r.Err
	}
	if isFirst || !slices.Equal(a.titles, w.current.titles) {
		if w.current, err = w.newLayout(a, r.Position); err != nil {
			return err
		}
	}
	above := w.held
	if isFirst {
		above = w.titles
	}
	for _, title := range above {
		if isFirst && (w.current.fits(&title) || w.current.isJoined(&title)) {
			title.Err = refusef("this record is above the header; move the header to the top")
			w.emit(title)
		} else if !strings.HasPrefix(strings.ToLower(title.At(0).Text), "sep=") {
			w.survey.notes().Example(rows.Titles, "", title.Position.String())
		}
	}
	w.held, w.count = nil, 0
	return nil
}

func (w *walker) takeObject(r rows.Record) (err error) {
	if w.current == nil || !slices.Equal(r.Keys, w.current.titles) {
		shape := strings.Join(r.Keys, "\x00")
		if w.current = w.shapes[shape]; w.current == nil || len(w.current.titles) != len(r.Keys) {
			if w.current, err = w.newLayout(w.assign(r.Keys, true), r.Position); err != nil {
				return err
			}
			if len(w.shapes) == maxShapes {
				clear(w.shapes)
			}
			w.shapes[shape] = w.current
		}
	}
	if r.Err == nil && len(w.current.missing) > 0 && w.current.skipReason(&r) == "" {
		r.Err = refusef("the object lacks a key: %s", w.current.lacks())
	}
	w.emit(r)
	return nil
}

// release visits the rows that were held, since no header followed them.
func (w *walker) release() {
	for _, r := range w.held {
		w.emit(r)
	}
	w.held = nil
}

func (w *walker) emit(r rows.Record) {
	w.count++
	w.row = row{Record: r, layout: w.current, table: w.table, survey: w.survey}
	w.current.restoreOptional(&w.row.Record)
	w.stopped = w.stopped || !w.visit(&w.row)
}
