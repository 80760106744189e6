package rows

import (
	"slices"
	"strings"
)

// Note is something that reading passed over, or had to assume.
type Note struct {
	Kind    NoteKind
	Subject string   // What it is about, if the kind needs that.
	Names   []string // Of columns, fields, sheets or places; each once.
	Count   int      // How many names there are or, where they are only examples, how often it happened.
}

// NoteKind says what a note means. The message import.note.KIND explains it.
type NoteKind string

// The kinds of note that any table can have.
const (
	UnreadColumns NoteKind = "unread"
	UnreadSheets  NoteKind = "unread_sheets"
	Encoding      NoteKind = "encoding"     // The subject is the code page that was detected.
	Titles        NoteKind = "titles"       // Rows above a header were passed over.
	Nulls         NoteKind = "nulls"        // Cells like NULL were read as empty.
	ShortRows     NoteKind = "short_rows"   // Rows ended before the header did.
	StrayQuotes   NoteKind = "stray_quotes" // Quotes were read as part of the text.
	HiddenRows    NoteKind = "hidden_rows"
	MergedCells   NoteKind = "merged_cells"
)

// Notes collects notes, one for each kind and subject. A nil one collects nothing.
type Notes struct {
	List []Note
}

// A note lists as many columns as a table can have, but only the first few places or values.
const maxExamples, maxNameBytes = 5, 200

// Add lists some names. Without any, it counts one occurrence.
func (n *Notes) Add(kind NoteKind, subject string, names ...string) {
	n.add(kind, subject, MaxColumns, names)
}

// Example counts one occurrence, and lists where it was or what it had if it is among the first.
func (n *Notes) Example(kind NoteKind, subject, example string) {
	n.add(kind, subject, maxExamples, []string{example})
}

// Include adds the notes of another collection.
func (n *Notes) Include(other Notes) {
	for _, note := range other.List {
		n.Add(note.Kind, note.Subject, note.Names...)
	}
}

func (n *Notes) add(kind NoteKind, subject string, limit int, names []string) {
	if n == nil {
		return
	}
	i := slices.IndexFunc(n.List, func(note Note) bool { return note.Kind == kind && note.Subject == subject })
	if i < 0 {
		i = len(n.List)
		n.List = append(n.List, Note{Kind: kind, Subject: subject})
	}
	note := &n.List[i]
	if limit == maxExamples || len(names) == 0 {
		note.Count++
	}
	for _, name := range names {
		if len(note.Names) > limit || slices.Contains(note.Names, Shorten(name)) {
			continue
		}
		if len(note.Names) == limit {
			name = "…"
		}
		note.Names = append(note.Names, strings.Clone(Shorten(name)))
		note.Count = max(note.Count, len(note.Names))
	}
}

// Shorten cuts a text that is too long to show or to keep as a sample.
func Shorten(text string) string {
	if len(text) <= maxNameBytes {
		return text
	}
	return strings.ToValidUTF8(text[:maxNameBytes], "") + "…"
}
