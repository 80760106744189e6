package usagefile

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// isCloudEvents reports whether a file's first object is a CloudEvent. JSON without any object counts too, so that each
// of its values is reported as a bad row.
func isCloudEvents(file *rows.File) bool {
	if !file.IsJSON() {
		return false
	}
	count := 0
	for o, err := range file.Objects() {
		count++
		if err != nil || count > rows.MaxTitleRows {
			break
		}
		if rows.CheckObject(o.Text) == nil {
			return gjson.Get(o.Text, "specversion").Exists()
		}
	}
	return !file.HasArrays()
}

func (f *forms) cloudEvents(file *rows.File) func(*survey) iter.Seq2[entry, error] {
	zone := cmp.Or(f.own.zone, f.book.Zone)
	parseTime := func(text string) (time.Time, error) { return readYearFirst(text, zone) }
	return func(s *survey) iter.Seq2[entry, error] {
		return func(yield func(entry, error) bool) {
			for o, err := range file.Objects() {
				e := entry{position: o.Position, percent: o.Percent, err: o.Err}
				var extensions []attribute
				if e.err == nil && err == nil {
					e.event, e.err = parseCloudEvent(o.Text, parseTime, &extensions)
				}
				if e.err == nil && e.event.Time.IsZero() {
					e.err = billing.Invalidf("time", "is missing: an event in a file needs one")
				}
				if kind := f.book.Event(e.event.Type); e.err == nil && kind != nil {
					f.reportEvent(s, kind, e.event.Data, extensions)
				}
				if !yield(e, err) {
					return
				}
			}
		}
	}
}

// reportEvent tells a survey what an event has that is not read. As in a table, a field's name may be in another case.
func (f *forms) reportEvent(s *survey, kind *book.Event, data billing.Data, unread []attribute) {
	isDeclared := func(name string) bool { return kind.Fields.Index(name) >= 0 || slices.Contains(commonFields, name) }
	for name := range data {
		if !isDeclared(name) {
			unread = append(unread, f.takeUndeclared(s, kind, data, isDeclared)...)
			break
		}
	}
	s.beginRow(kind, data, fieldSet{})
	for _, a := range unread {
		found := rows.Record{Keys: []string{a.name}, Cells: []rows.Cell{{Text: a.value.String()}}}
		if a.value.Type == gjson.JSON {
			found = rows.Flatten(rows.Object{Text: "{" + string(gjson.AppendJSONString(nil, a.name)) + ":" + a.value.Raw + "}"})
		}
		for i, path := range found.Keys {
			if len(f.own.Ignore) > 0 && f.own.ignores(path) {
				s.found.Add(IgnoredColumns, "", path)
			} else {
				s.addUnread(path, found.Cells[i].Text, false)
			}
		}
	}
}

// takeUndeclared renames the fields that are declared in another spelling, and returns the others.
func (f *forms) takeUndeclared(s *survey, kind *book.Event, data billing.Data, isDeclared func(string) bool) (all []attribute) {
	for _, name := range slices.DeleteFunc(slices.Sorted(maps.Keys(data)), isDeclared) {
		datum, folded := data[name], notation.Fold(name)
		i := slices.IndexFunc(kind.Fields.List, func(field book.Field) bool {
			_, given := data[field.Name]
			return !given && notation.Fold(field.Name) == folded
		})
		switch {
		case i >= 0 && !slices.Contains(f.own.Ignore, name):
			delete(data, name)
			data[kind.Fields.List[i].Name] = datum
			s.found.Add(ReadAs, kind.Fields.List[i].Name, name)
		case datum.IsJSON:
			all = append(all, attribute{book.FieldPrefix + name, gjson.Parse(datum.Text)})
		default:
			all = append(all, attribute{book.FieldPrefix + name, gjson.Result{Type: gjson.String, Str: datum.Text}})
		}
	}
	return all
}

// readYearFirst reads a time that starts with its year, and so is unambiguous without the rest of the file.
func readYearFirst(text string, zone *time.Location) (time.Time, error) {
	s, err := notation.ReadTimestamp(text)
	switch {
	case err != nil:
		return time.Time{}, err
	case !notation.AllDigits(text[:min(4, len(text))]):
		return time.Time{}, fmt.Errorf("%.60q does not start with its year; write it like 2026-04-01T09:30:00Z", text)
	case s.Day.IsZero():
		s.Day, err = time.Parse(time.DateOnly, s.Dates.ByStyle[0])
	}
	return s.In(zone), err
}

// isOfCloudEvents reports whether a key only says how a CloudEvent is written.
func isOfCloudEvents(key string) bool { return key == "specversion" || key == "datacontenttype" }
