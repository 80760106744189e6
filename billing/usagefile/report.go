package usagefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/usagefile/internal/rows"
)

// Note is something that reading passed over, or had to assume.
type Note = rows.Note

// The kinds of note that only a usage file has.
const (
	UnreadInType    rows.NoteKind = "unread_in_type" // Columns that rows of other types are read from.
	IgnoredColumns  rows.NoteKind = "ignored"
	AbsentFields    rows.NoteKind = "absent"
	Defaulted       rows.NoteKind = "defaulted" // A priced field that only some rows have.
	SimilarSubjects rows.NoteKind = "similar_subjects"
	ReadAs          rows.NoteKind = "read_as"
	SeveralSheets   rows.NoteKind = "sheets"
	Skipped         rows.NoteKind = "skipped"
	SkippedClasses  rows.NoteKind = "skipped_classes"
	OtherClasses    rows.NoteKind = "other_classes"
	UnitsNotApplied rows.NoteKind = "units"
	ZoneInHeader    rows.NoteKind = "zone"
	NoIDs           rows.NoteKind = "no_ids"
)

// Report says what a file had that was not read, and what it lacked.
type Report struct {
	Notes   []Note
	Skipped int // How many rows the mapping left out.
	// Unmapped has the columns that may well be priced fields. Nothing should be billed while there are any.
	Unmapped []Unmapped
}

// Unmapped is a column that is not read, in rows that lack priced fields which its values would fit.
type Unmapped struct {
	Column string
	Fields []string // The likeliest first.
}

// Report describes the rows that the latest call of Rows has yielded.
func (f *File) Report() (r Report) {
	notes := rows.Notes{}
	notes.Include(f.notes)
	if s := f.survey; s != nil {
		for _, note := range s.found.List {
			note.Names = slices.Clone(note.Names)
			notes.List = append(notes.List, note)
			if note.Kind == Skipped || note.Kind == SkippedClasses {
				r.Skipped += note.Count
			}
		}
		for _, k := range s.kinds {
			s.describe(k, &notes)
			r.addUnmapped(k)
		}
	}
	r.Notes = notes.List
	return r
}

func (s *survey) describe(k *kindSurvey, notes *rows.Notes) {
	for _, c := range k.unread {
		if !s.read[c.Name] {
			notes.Add(rows.UnreadColumns, "", c.Name)
		} else if !c.ofOtherClass {
			notes.Add(UnreadInType, string(k.Type), c.Name)
		}
	}
	priced := pricedFields(k.Event)
	for i, field := range k.Fields.List {
		switch name, lacking := field.Name+fallbackOf(field), k.rows-k.given[i]; {
		case lacking == k.rows:
			notes.Add(AbsentFields, string(k.Type), name)
		case lacking > 0 && priced.has(i) && field.Default != nil:
			notes.List = append(notes.List, Note{Kind: Defaulted, Subject: string(k.Type), Names: []string{name}, Count: lacking})
		}
	}
}

// fallbackOf writes what a field is in a row that lacks it.
func fallbackOf(f book.Field) string {
	switch {
	case f.Derive != nil:
		return " = …"
	case f.Default == nil:
		return ""
	case f.Type == formula.Text:
		return " = " + strconv.Quote(f.Default.Text)
	}
	return " = " + f.Default.String()
}

// addUnmapped finds the columns that could be priced fields. One that has a value in the same row as a field is
// something else, and so is one of text where a number is lacking.
func (r *Report) addUnmapped(k *kindSurvey) {
	priced := pricedFields(k.Event)
	for _, c := range k.unread {
		var named, fitting []string
		for i, field := range k.Fields.List {
			switch {
			case !priced.has(i) || !c.without.has(i) || c.with.has(i) || c.ofOtherClass:
			case resembles(c.Name, field.Name):
				named = append(named, field.Name)
			case !c.nameOnly.has(i) && field.Derive == nil && couldHold(c.Samples, field, k.Event):
				fitting = append(fitting, field.Name)
			}
		}
		isListed := slices.ContainsFunc(r.Unmapped, func(u Unmapped) bool { return u.Column == c.Name })
		if fields := slices.Concat(named, fitting); len(fields) > 0 && !isListed {
			r.Unmapped = append(r.Unmapped, Unmapped{Column: c.Name, Fields: fields})
		}
	}
	// The columns that are named like a field come first, so that it is suggested for them.
	slices.SortStableFunc(r.Unmapped, func(a, b Unmapped) int { return b.likeness() - a.likeness() })
}

func (u Unmapped) likeness() int {
	if resembles(u.Column, u.Fields[0]) {
		return 1
	}
	return 0
}

// pricedFields returns the fields that a meter depends on, also through a derived one.
func pricedFields(kind *book.Event) (priced fieldSet) {
	var use func(indexes []int)
	use = func(indexes []int) {
		for _, i := range indexes {
			if i >= 0 && !priced.has(i) {
				priced.add(i)
				use(usesOf(kind.Fields.List[i].Derive))
			}
		}
	}
	for _, m := range kind.Meters {
		use(slices.Concat(usesOf(m.When), usesOf(m.Value), m.Of.Fields))
		for _, d := range m.Dimensions {
			use([]int{kind.Fields.Index(d.Field)})
		}
	}
	return priced
}

func usesOf(f *formula.Formula) []int {
	if f == nil {
		return nil
	}
	return f.Uses
}

// Err returns an error that suggests a mapping, if any column may be a priced field.
func (r Report) Err() error {
	if len(r.Unmapped) == 0 {
		return nil
	}
	const listed = 5
	var lines, suggested []string
	for _, u := range r.Unmapped[:min(len(r.Unmapped), listed)] {
		field := u.Fields[max(0, slices.IndexFunc(u.Fields, func(f string) bool { return !slices.Contains(suggested, f) }))]
		suggested = append(suggested, field)
		lines = append(lines, fmt.Sprintf("the column %.60q is not read, while its rows lack what is priced (%s); "+
			"give --map %s, or --ignore %s", u.Column, strings.Join(u.Fields, ", "), quoted(field+"="+u.Column), quoted(u.Column)))
	}
	if more := len(r.Unmapped) - listed; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more; --ignore '*' ignores every column that is not read", more))
	}
	return billing.Invalidf("", "%s", strings.Join(lines, "\n"))
}

// quoted writes a flag's value so that a shell takes it as it is.
func quoted(value string) string {
	value = strings.ToValidUTF8(strings.Map(func(r rune) rune { return max(r, ' ') }, rows.Shorten(value)), "")
	if !strings.ContainsAny(value, " !\"#$&'()*;<>?[\\]`{|}~") {
		return value
	}
	return "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
}
