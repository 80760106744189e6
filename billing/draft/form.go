package draft

import (
	"slices"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/yamledit"
)

// Section is the part of a book that one form edits.
type Section string

// The sections of a book.
const (
	Prices   Section = "prices"
	Meters   Section = "meters"
	Regions  Section = "regions"
	Plans    Section = "plans"
	Policies Section = "policies"
)

// Sections lists the sections that have a form of settings.
func Sections() []Section { return []Section{Prices, Meters, Regions, Plans, Policies} }

// Kind is the type of a setting's value.
type Kind int

// The kinds of setting.
const (
	Number Kind = iota
	Whole
	Price  // A number, or the name of a rate.
	Limit  // A number, or false.
	Flag   // Ticked for true, and left out for false.
	Forbid // Ticked for false.
	Wait   // A length of time, like 3h.
	Clock  // A time of day.
	Wholes // A list of whole numbers.
	Choice
	Pooled    // Ticked for scope: account.
	Reference // One of the Choices, which are ids from the book.
	Text
	Formula
	Identifier // The id of something new.
	Variable   // An id that formulas can use.
	Names      // A list of ids.
	Pasted     // A table from a spreadsheet.
	Fact       // Shown, but not edited.
	Presence   // Ticked if the book has the group at all. Only a Change has this kind.
)

// IsBox reports whether the setting is ticked rather than typed.
func (k Kind) IsBox() bool { return tickedWords[k] != "" }

// IsNumeric reports whether the setting holds digits, which may be typed full-width or grouped in thousands.
func (k Kind) IsNumeric() bool {
	return slices.Contains([]Kind{Number, Whole, Price, Limit, Wait, Clock, Formula}, k)
}

// Ticked is the value of a box that is on.
const Ticked = "on"

// Setting is one field of a form.
type Setting struct {
	Name     string    // Unique in the book.
	Key      string    // The key of its label in the catalogue. Empty if it has a Label.
	Label    book.Text // Its label from the book.
	Detail   string    // What tells it from others with its Key: a language, or a term's months.
	Kind     Kind
	Value    string // As written in the book; empty if it is left out.
	Required bool
	Folded   bool          // The form shows it only on request.
	Choices  []string      // For a kind that is typed, they are suggestions.
	path     yamledit.Path // Nil if it changes the shape of the tiers.
	member   string        // If set, the setting says whether the list at the path has this id.
}

// IsAmount reports whether the setting is money: a price, a rate, a plan's credit, or a charge's least or most.
func (s Setting) IsAmount() bool {
	isRate := s.Key == "" && (strings.Contains(s.Name, "rates/") || strings.HasPrefix(s.Name, "regions/"))
	keys := []string{"plans.amount", "charges.minimum", "charges.maximum"}
	return s.Kind == Price || s.Kind == Number && (isRate || slices.Contains(keys, s.Key))
}

// IsPercent reports whether the setting is a percentage.
func (s Setting) IsPercent() bool { return s.Key == "meters.percent" }

// Row is some settings that belong together.
type Row struct {
	Tier     int    // From 1; 0 if the row is not a tier.
	Key      string // The key of its heading, if it needs one.
	Settings []Setting
}

// Group is the settings of a charge, meter, region, plan or policy.
type Group struct {
	Key  string // The key of its heading. Empty if it has a Name.
	Name book.Text
	Unit book.Text // What its prices are for, if it has any.
	Item Item      // With ID, what to Remove to be rid of the group. Empty if it cannot be removed.
	ID   string
	Rows []Row
	// finish makes the changes of shape that the edits imply, once their values are written.
	finish func(Edits) error
}

// editor reads and changes a book's settings in its YAML text.
type editor struct {
	*book.Book
	doc *yamledit.Document
}

func newEditor(b *book.Book) (editor, error) {
	doc, err := yamledit.Parse(b.Source)
	return editor{b, doc}, err
}

// Form returns a section's fields, filled in from a book.
func Form(b *book.Book, s Section) ([]Group, error) {
	f, err := newEditor(b)
	if err != nil {
		return nil, err
	}
	return f.groups(s), nil
}

func (f editor) groups(s Section) []Group {
	switch s {
	case Prices:
		return f.prices()
	case Meters:
		return f.meters()
	case Regions:
		return f.regions()
	case Plans:
		return f.plans()
	case Policies:
		return f.policies()
	}
	return nil
}

func (f editor) optional(in yamledit.Path, key string, kind Kind) Setting {
	s := Setting{Kind: kind, path: in.To(key)}
	s.Name = strings.Join(s.path, "/")
	s.Key = strings.Join(in[:min(1, len(in))].To(key), ".")
	s.Value = strings.TrimSpace(strings.ReplaceAll(f.doc.Get(s.path), "\n", " ")) // An input has one line.
	if word := tickedWords[kind]; word != "" {
		s.Value = tickedIf(strings.EqualFold(s.Value, word))
	}
	if kind == Price {
		s.Choices = f.rateNames()
	}
	s.Folded = s.Value == ""
	return s
}

// tickedWords is what a book says where a box is ticked.
var tickedWords = map[Kind]string{Flag: "true", Forbid: "false", Pooled: "account"}

func tickedIf(on bool) string {
	if on {
		return Ticked
	}
	return ""
}

func (f editor) required(in yamledit.Path, key string, kind Kind) Setting {
	s := f.optional(in, key, kind).shown()
	s.Required = true
	return s
}

// choice returns a setting that always has one of some words, though a book may leave the usual one out.
func (f editor) choice(in yamledit.Path, key, value string, words ...string) Setting {
	s := f.required(in, key, Choice).among(words)
	s.Value = value
	return s
}

// texts returns the settings of a display text: one, or one for each language that it is written in. They are
// folded, since the heading of their group shows them.
func (f editor) texts(in yamledit.Path, key string) (settings []Setting) {
	for _, language := range f.doc.Keys(in.To(key)) {
		s := f.optional(in.To(key), language, Text)
		s.Detail = language
		settings = append(settings, s)
	}
	if settings == nil {
		settings = []Setting{f.optional(in, key, Text)}
	}
	for i := range settings {
		settings[i].Key = key
		settings[i].Folded = true
	}
	return settings
}

// members returns a box for each charge, which is ticked if the list at a path has it.
func (f editor) members(list yamledit.Path, charges []*book.Charge) (settings []Setting) {
	for _, c := range charges {
		id := string(c.ID)
		settings = append(settings, Setting{
			Name: strings.Join(list.To(id), "/"), Label: c.Name, Kind: Flag, Value: tickedIf(f.indexIn(list, id) >= 0),
			path: list, member: id,
		})
	}
	return settings
}

func (f editor) indexIn(list yamledit.Path, id string) int {
	return slices.Index(strings.Split(f.doc.Get(list), ", "), id)
}

func (s Setting) withLabel(label book.Text) Setting {
	s.Key = ""
	s.Label = label
	return s
}

func (s Setting) withKey(key string) Setting {
	s.Key = key
	return s
}

func (s Setting) among(choices []string) Setting {
	s.Choices = choices
	return s
}

func (s Setting) shown() Setting {
	s.Folded = false
	return s
}

// Settings returns the settings of all the group's rows.
func (g Group) Settings() (all []Setting) {
	for _, row := range g.Rows {
		all = append(all, row.Settings...)
	}
	return all
}

func ids[T any, ID ~string](items []T, id func(T) ID) (all []string) {
	for _, item := range items {
		all = append(all, string(id(item)))
	}
	return all
}
