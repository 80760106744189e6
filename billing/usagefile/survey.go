package usagefile

import (
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// survey finds, in one pass over the rows, what they had that was not read and what they lacked.
type survey struct {
	found    rows.Notes
	kinds    []*kindSurvey
	read     map[string]bool   // The columns that some row is read from.
	subjects map[string]string // The first spelling of each, by its folded one.
	columns  int               // How many unread ones are kept.

	// These are of the row that is being added.
	kind          *kindSurvey
	has, nameOnly fieldSet
}

// kindSurvey is what the rows of one type had.
type kindSurvey struct {
	*book.Event
	rows   int
	given  []int // How many rows have each field.
	unread []*unreadColumn
	byName map[string]*unreadColumn
}

// unreadColumn is a column that had values, and was not read.
type unreadColumn struct {
	rows.Column
	ofOtherClass bool
	// The fields that a row lacked while it had a value here, those that it had, and those that it was meant to lack.
	without, with, nameOnly fieldSet
}

// fieldSet is a set of an event's fields, of which there are at most 100, by their indexes.
type fieldSet [2]uint64

func (s *fieldSet) add(i int)     { s[i/64] |= 1 << (i % 64) }
func (s fieldSet) has(i int) bool { return s[i/64]&(1<<(i%64)) != 0 }

func (s *fieldSet) include(other fieldSet) { s[0], s[1] = s[0]|other[0], s[1]|other[1] }

func newSurvey() *survey {
	return &survey{read: map[string]bool{}, subjects: map[string]string{}}
}

// notes returns where to add notes. It is nil for a nil survey.
func (s *survey) notes() *rows.Notes {
	if s == nil {
		return nil
	}
	return &s.found
}

// addPlan notes what is true of all the rows that are read by a plan.
func (s *survey) addPlan(l *layout, p *plan) {
	for _, f := range p.fields {
		if f.column >= 0 {
			s.read[l.titles[f.column]] = true
		}
	}
	for _, o := range p.others {
		switch title := l.titles[o.column]; {
		case o.role == unknown:
			s.found.Add(rows.UnreadColumns, "", title)
		case o.role == ignored && title != "":
			s.found.Add(IgnoredColumns, "", title)
		}
	}
	for _, title := range p.units {
		s.found.Add(UnitsNotApplied, "", title)
	}
	if l.at.time < 0 && l.matches[book.ColumnDate].from == byName {
		s.found.Add(ReadAs, book.ColumnTime, l.titles[l.at.date])
	}
	for _, column := range l.times {
		if zone, _ := notation.TitleZone(l.titles[column]); zone != nil {
			s.found.Add(ZoneInHeader, zone.String(), l.titles[column])
		}
	}
	if !l.hasIDs() {
		s.found.Add(NoIDs, "")
	}
}

// beginRow adds a good row, whose unread values follow.
func (s *survey) beginRow(kind *book.Event, data billing.Data, nameOnly fieldSet) {
	if s.kind == nil || s.kind.Event != kind {
		i := slices.IndexFunc(s.kinds, func(k *kindSurvey) bool { return k.Event == kind })
		if i < 0 {
			i = len(s.kinds)
			s.kinds = append(s.kinds, &kindSurvey{
				Event: kind, given: make([]int, len(kind.Fields.List)), byName: map[string]*unreadColumn{},
			})
		}
		s.kind = s.kinds[i]
	}
	s.has, s.nameOnly = fieldSet{}, nameOnly
	for i := range kind.Fields.List {
		if _, given := data[kind.Fields.List[i].Name]; given {
			s.has.add(i)
			s.kind.given[i]++
		}
	}
	s.kind.rows++
}

// maxSubjects bounds the memory for comparing subjects.
const maxSubjects = 50_000

// addSubject notes a subject that is spelled nearly like an earlier one. The two are billed apart, which may be right.
func (s *survey) addSubject(id billing.ResourceID) {
	subject := string(id)
	if s.subjects[subject] == subject { // Most are in their plainest spelling.
		return
	}
	plain := strings.TrimRight(notation.Fold(subject), ".")
	switch first, known := s.subjects[plain]; {
	case !known && len(s.subjects) < maxSubjects:
		s.subjects[strings.Clone(plain)] = strings.Clone(subject)
	case known && first != subject:
		s.found.Add(SimilarSubjects, "", first, subject)
	}
}

// maxUnread bounds the memory for JSON in which the keys keep changing.
const maxUnread = 2 * rows.MaxColumns

func (s *survey) addUnread(title, text string, ofOtherClass bool) {
	c := s.kind.byName[title]
	if c == nil {
		if s.columns == maxUnread {
			return
		}
		s.columns++
		c = &unreadColumn{Column: rows.Column{Name: strings.Clone(title)}, ofOtherClass: ofOtherClass}
		s.kind.byName[c.Name] = c
		s.kind.unread = append(s.kind.unread, c)
	}
	c.AddSample(text)
	c.with.include(s.has)
	c.without.include(fieldSet{^s.has[0], ^s.has[1]})
	c.nameOnly.include(s.nameOnly)
}
