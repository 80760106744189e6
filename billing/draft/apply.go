package draft

import (
	"meterbook/billing/book"
	"meterbook/billing/yamledit"
)

// Edits are the new values of some settings, by name. An empty value removes the setting from the book.
type Edits map[string]string

// Apply returns the book with a form's edits, and the rest of its text as it was.
func Apply(b *book.Book, section Section, edits Edits) (*book.Book, error) {
	f, err := newEditor(b)
	if err != nil {
		return nil, err
	}
	groups := f.groups(section)
	var changed []Setting
	for _, g := range groups {
		for _, s := range g.Settings() {
			if text, given := edits[s.Name]; given && text != s.Value && s.Kind != Fact {
				s.Value = text
				changed = append(changed, s)
			}
		}
	}
	if err := f.write(changed); err != nil {
		return nil, err
	}
	for _, g := range groups {
		if g.finish == nil {
			continue
		}
		if err := g.finish(edits); err != nil {
			return nil, err
		}
	}
	return load(f.doc, changed)
}

// write validates settings and puts their values into the text.
func (f editor) write(settings []Setting) error {
	var edits []yamledit.Edit
	var fields []string
	for _, s := range settings {
		value, err := toYAML(s)
		if err != nil {
			return err
		}
		if s.path != nil && s.member == "" {
			edits = append(edits, yamledit.Edit{Path: s.path, Value: value})
			fields = append(fields, s.Name)
		}
	}
	if failed, err := f.doc.EditAll(edits); err != nil {
		return fieldError(fields[failed], err)
	}
	for _, s := range settings {
		var err error
		switch {
		case s.member != "" && s.Value != "":
			err = f.doc.Append(s.path, yamledit.Text(s.member))
		case s.member != "":
			err = f.removeMember(s.path, s.member)
		case s.path != nil && s.Value == "":
			err = f.prune(s.path[:len(s.path)-1])
		}
		if err != nil {
			return fieldError(s.Name, err)
		}
	}
	return nil
}

func (f editor) removeMember(list yamledit.Path, id string) error {
	switch i := f.indexIn(list, id); {
	case i < 0:
		return nil
	case len(f.doc.Keys(list)) == 1:
		return f.doc.Delete(list)
	default:
		return f.doc.Delete(list.At(i))
	}
}

// prune deletes a mapping within a charge, plan or the like, once it is empty.
func (f editor) prune(path yamledit.Path) error {
	if len(path) > 2 && f.doc.Has(path) && len(f.doc.Keys(path)) == 0 {
		return f.doc.Delete(path)
	}
	return nil
}
