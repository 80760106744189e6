package draft

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/yamledit"
)

// Edits are the new values of some settings, by name. An empty value removes the setting from the book.
type Edits map[string]string

// Apply returns the book with a form's edits, and the rest of its text as it was.
func Apply(b *book.Book, section Section, edits Edits) (*book.Book, error) {
	doc, err := yamledit.Parse(b.Source)
	if err != nil {
		return nil, err
	}
	f := editor{b, doc}
	var changed []Setting
	for _, g := range f.groups(section) {
		for _, s := range g.Settings() {
			if text, given := edits[s.Name]; given && text != s.Value {
				if err := f.set(s, text); err != nil {
					return nil, fieldError(s.Name, err)
				}
				changed = append(changed, s)
			}
		}
		if g.charge != nil {
			if err := f.editTiers(g.charge, edits); err != nil {
				return nil, err
			}
		}
	}
	return load(doc, changed)
}

func (f editor) set(s Setting, text string) error {
	if text == "" && s.Required {
		return billing.Invalidf(s.Name, "is missing")
	} else if text == "" {
		return f.doc.Delete(s.path)
	}
	value, err := f.toYAML(s, text)
	if err != nil || s.path == nil {
		return err
	}
	return f.doc.Set(s.path, value)
}

// toYAML validates what was entered, and converts it to a YAML value. Checking here, before the loader does, lets
// common mistakes be explained in the user's language.
func (f editor) toYAML(s Setting, text string) (yamledit.Value, error) {
	if err := billing.CheckName(s.Name, text); err != nil {
		return "", err
	}
	var err error
	switch s.Kind {
	case Flag:
		return "true", nil
	case Forbid:
		return "false", nil
	case Wholes:
		return integerList(s.Name, text)
	case Number, Price, Limit:
		if isWord := s.Kind == Price && f.isRate(text) || s.Kind == Limit && text == "false"; !isWord {
			err = checkNumber(s.Name, text)
		}
	case Whole:
		if _, bad := strconv.ParseUint(text, 10, 63); bad != nil {
			err = billing.Invalidf(s.Name, "must be a whole number")
		}
	case Wait:
		if _, bad := calendar.ParseWait(text); bad != nil {
			err = billing.Invalidf(s.Name, "must be a duration like 5m, 3h or 15d")
		}
	case Clock:
		if _, bad := time.Parse("15:04", text); bad != nil {
			err = billing.Invalidf(s.Name, "must be a time of day like 08:00")
		}
	case Choice:
		if !slices.Contains(s.Choices, text) {
			err = billing.Invalidf(s.Name, "cannot be %q", text)
		}
	}
	return yamledit.Scalar(text), err
}

func (f editor) isRate(name string) bool {
	return len(f.Regions) > 0 &&
		slices.Contains(f.doc.Keys(yamledit.Path{"regions", string(f.Regions[0].ID), "rates"}), name)
}

func checkNumber(field, text string) error {
	switch n, err := exact.Parse(text); {
	case err != nil:
		return billing.Invalidf(field, "must be a number like 12.50")
	case n.Sign() < 0:
		return billing.Invalidf(field, "cannot be negative")
	}
	return nil
}

func integerList(field, text string) (yamledit.Value, error) {
	var items []yamledit.Value
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" ,;、[]", r) }) {
		n, err := strconv.Atoi(item)
		if err != nil {
			return "", billing.Invalidf(field, "must be a list of whole numbers like 1, 6, 12")
		}
		items = append(items, yamledit.Value(strconv.Itoa(n)))
	}
	return yamledit.List(items...), nil
}
