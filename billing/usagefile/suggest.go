package usagefile

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// synonyms has the usual names of some columns, the likeliest first. They are only ever suggested.
var synonyms = map[string][]string{
	book.ColumnID: strings.Fields("eventid recordid requestid usageid transactionid uuid"),
	book.ColumnTime: strings.Fields("timestamp @timestamp ts datetime eventtime endtime createdat created date day " +
		"时间 日期"),
	book.ColumnSubject: strings.Fields("resource project workspace site host hostname domain customer client tenant " +
		"organization org user account name 项目 客户"),
	"calls": strings.Fields("requests hits count quantity qty"),
	"bytes": strings.Fields("size traffic transfer egress"),
}

// resembles reports whether a column is named like a field.
func resembles(title, field string) bool {
	const longEnough = 5 // For a typo to leave a name recognisable.
	words, folded := notation.Words(title), notation.Fold(field)
	for i := range words {
		for end := i + 1; end <= min(len(words), i+4); end++ {
			name := strings.Join(words[i:end], "")
			isTypo := len(folded) >= longEnough && len(name) <= len(folded)+1 && levenshtein.ComputeDistance(name, folded) == 1
			if name == folded || name == folded+"s" || isTypo || slices.Contains(synonyms[folded], name) {
				return true
			}
		}
	}
	return false
}

// most reports whether at least half of some samples pass a test.
func most(samples []string, test func(string) bool) bool {
	passed := 0
	for _, text := range samples {
		if test(text) {
			passed++
		}
	}
	return passed > 0 && 2*passed >= len(samples)
}

// couldHold reports whether a column's values would fit a field. Any text would fit free text, so that says nothing.
func couldHold(samples []string, f book.Field, kind *book.Event) bool {
	return most(samples, func(text string) bool {
		switch f.Type {
		case formula.Number:
			number := strings.TrimRightFunc(text, func(r rune) bool { return r < '0' || r > '9' })
			hasUnit := len(notation.UnitsOf("_("+text[len(number):]+")")) > 0
			return notation.ReadNumber(text).Any() && !notation.IsUnixTime(text) || hasUnit && notation.ReadNumber(number).Any()
		case formula.Boolean:
			_, ok := notation.Boolean(text)
			return ok
		}
		for _, m := range kind.Meters {
			for _, d := range m.Dimensions {
				if v := d.Value(billing.DimensionValue(text)); d.Field == f.Name && v != nil && v.Key != book.OtherValues {
					return true
				}
			}
		}
		return slices.ContainsFunc(f.OneOf, func(v formula.Value) bool { return strings.EqualFold(v.Text, text) })
	})
}

// suggester proposes what the columns that are not read could be.
type suggester struct {
	*Outline
	book *book.Book
}

func (s suggester) has(key string) bool {
	return slices.ContainsFunc(s.Columns, func(c Column) bool { return c.ReadAs == key || c.Suggested == key })
}

// propose suggests a key for the first free column that passes a test, unless some column has it.
func (s suggester) propose(key string, test func(Column) bool) {
	i := slices.IndexFunc(s.Columns, func(c Column) bool { return c.ReadAs == "" && c.Suggested == "" && test(c) })
	if i >= 0 && !s.has(key) {
		s.Columns[i].Suggested = key
	}
}

func (s suggester) proposeByName(key string, names []string, test func(string) bool) {
	for _, name := range names {
		s.propose(key, func(c Column) bool {
			last, _ := notation.CutBrackets(notation.Fold(c.Name[strings.LastIndexByte(c.Name, '.')+1:]))
			return (last == name || last == name+"id" || last == name+"name") && most(c.Samples, test)
		})
	}
}

func (s suggester) suggest(a assignment) {
	anything := func(string) bool { return true }
	isClock := func(text string) bool { _, ok := notation.ReadTimeOfDay(text); return ok && !notation.AllDigits(text) }
	holds := func(test func(string) bool) func(Column) bool {
		return func(c Column) bool { return most(c.Samples, test) }
	}
	s.propose(book.ColumnTime, holds(isClock))
	if slices.ContainsFunc(s.Columns, holds(isClock)) {
		s.propose(book.ColumnDate, holds(notation.IsTime))
	}
	if !s.has(book.ColumnDate) {
		s.proposeByName(book.ColumnTime, synonyms[book.ColumnTime], notation.IsTime)
		s.propose(book.ColumnTime, holds(notation.LooksLikeTime))
		s.propose(book.ColumnTime, holds(notation.IsUnixTime))
	}
	if a.set[book.ColumnSubject] == "" {
		names := append([]string{notation.Fold(s.book.Resource.English)}, synonyms[book.ColumnSubject]...)
		s.proposeByName(book.ColumnSubject, names, anything)
	}
	if len(a.Key) == 0 {
		s.proposeByName(book.ColumnID, synonyms[book.ColumnID], anything)
	}
	if len(a.Classes) > 0 {
		return
	}
	s.propose(book.ColumnType, holds(func(text string) bool { return findEvent(s.book, billing.EventType(text)) != nil }))
	for _, kind := range s.book.Events {
		for _, f := range kind.Fields.List {
			s.propose(TargetOf(f.Name), func(c Column) bool {
				return resembles(c.Name, f.Name) && (f.Type == formula.Text || couldHold(c.Samples, f, kind))
			})
		}
	}
	if !s.has(book.ColumnType) && a.event == nil {
		s.SuggestedType = s.likeliestEvent()
	}
}

// likeliestEvent returns the type of event that the columns have most fields of.
func (s suggester) likeliestEvent() billing.EventType {
	count := func(kind *book.Event) (n int) {
		for _, f := range kind.Fields.List {
			if s.has(TargetOf(f.Name)) {
				n++
			}
		}
		return n
	}
	if len(s.book.Events) == 0 {
		return ""
	}
	return slices.MaxFunc(s.book.Events, func(a, b *book.Event) int { return count(a) - count(b) }).Type
}

// flags writes the suggestions as flags.
func (o Outline) flags() string {
	var flags []string
	for _, c := range o.Columns {
		if c.Suggested != "" {
			flags = append(flags, "--map "+quoted(c.Suggested+"="+c.Name))
		}
	}
	if o.SuggestedType != "" {
		flags = append(flags, "--type "+quoted(string(o.SuggestedType)))
	}
	return strings.Join(flags, " ")
}

// withoutHeader returns the sheet of a file in which no header was found, if the book names its columns. Otherwise it
// explains what the file lacks.
func (f *forms) withoutHeader(file *rows.File, sheet string) ([]rows.Sheet, error) {
	o, a, err := f.outline(file, sheet)
	switch {
	case err != nil:
		return nil, err
	case f.export != nil && len(f.export.Header) > 0 && len(f.export.Header) == len(o.Columns) && len(a.missing) == 0:
		s, err := file.WithHeader(sheet, f.export.Header)
		return []rows.Sheet{s}, err
	case o.Headerless:
		return nil, refusef("there is no header in the first %d rows: a usage file is JSON, a workbook, or a table whose "+
			"cells are separated by commas, semicolons, tabs, bars or spaces; if it has no header, name its columns, "+
			"like --columns time,subject,calls", rows.MaxTitleRows)
	}
	const listed = 30
	advice := "say which column is which with --map FIELD=COLUMN, or give every row the same --type, or --set subject=NAME"
	if flags := o.flags(); flags != "" {
		advice = "try " + flags
	}
	names := o.Names()
	for _, name := range namedColumns(f.given) {
		if a.named(name) < 0 && !slices.Contains(a.missing, name) {
			a.missing = append(a.missing, name)
		}
	}
	return nil, refusef("the header on %s lacks a column: %s. It has %.60q; %s",
		o.header, a.lacks(), names[:min(len(names), listed)], advice)
}
