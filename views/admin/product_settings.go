package admin

import (
	"cmp"
	"errors"
	"slices"

	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/draft"
	"meterbook/views/locale"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// itemTabs names the tab that shows each kind of item.
var itemTabs = map[draft.Item]string{
	draft.ChargeItem: "prices", draft.DimensionItem: "dimensions",
	draft.MeterItem: "meters", draft.EventItem: "meters", draft.FieldItem: "meters",
	draft.RegionItem: "regions", draft.RateItem: "regions", draft.PlanItem: "plans", draft.AttributeItem: "plans",
}

// ItemTabPath returns the path of the tab that shows a kind of item.
func ItemTabPath(product Product, item draft.Item) string {
	return ProductPath(product.Product, cmp.Or(itemTabs[item], "prices"))
}

func addableIn(product Product, tab string) []draft.Item {
	return slices.DeleteFunc(draft.Addable(), func(item draft.Item) bool {
		return itemTabs[item] != tab || item == draft.RateItem && len(product.Regions) == 0
	})
}

func addPath(product Product, item draft.Item) string {
	return ProductPath(product.Product, "add-"+string(item))
}

func removePath(product Product, item draft.Item, id string) string {
	return ui.Link(ProductPath(product.Product, "remove"), nil, "item", string(item), "id", id)
}

// groupNotes returns what stands beside a group's title: what it is, its unit, and the link that removes it.
func groupNotes(p *ui.Page, product Product, g draft.Group) (notes []ui.Crumb) {
	if g.Item == "" {
		return nil
	}
	about := []string{locale.Word(p.Locale, "book.item", g.Item) + " " + g.ID}
	if unit := p.Name(g.Unit); unit != "" {
		about = append(about, p.T("book.unit", "unit", unit))
	}
	notes = append(notes, ui.Crumb{Text: words.Dotted(about...)})
	if c := product.Charge(billing.ChargeID(g.ID)); g.Item == draft.ChargeItem && c != nil && c.By != nil {
		notes = append(notes, ui.Crumb{Text: p.T("table.open", "field", c.By.Field), Link: TablePath(product, c.By.Field)})
	}
	if p.CanAct {
		notes = append(notes, ui.Crumb{Text: p.T("book.remove"), Link: removePath(product, g.Item, g.ID)})
	}
	return notes
}

// sortRows divides a group's rows by where the form puts them. A row can be partly shown and partly folded.
func sortRows(g draft.Group) (shown, folded, newTier []draft.Row) {
	part := func(rows []draft.Row, row draft.Row, isFolded bool) []draft.Row {
		row.Settings = slices.DeleteFunc(slices.Clone(row.Settings), func(s draft.Setting) bool { return s.Folded != isFolded })
		if len(row.Settings) == 0 {
			return rows
		}
		return append(rows, row)
	}
	for _, row := range g.Rows {
		if row.Key == draft.NewTier {
			newTier = append(newTier, row)
		} else {
			shown = part(shown, row, false)
			folded = part(folded, row, true)
		}
	}
	return shown, folded, newTier
}

// wasTouched reports whether any of some rows has an error or something typed, which must not be folded away.
func wasTouched(p *ui.Page, rows []draft.Row) bool {
	return slices.ContainsFunc(draft.Group{Rows: rows}.Settings(), func(s draft.Setting) bool {
		return p.Typed.Has(s.Name) || billing.FieldOf(p.Err) == s.Name
	})
}

func settingGroup(p *ui.Page, g draft.Group) string {
	if g.Key != "" {
		return locale.Word(p.Locale, "book.group", g.Key)
	}
	return p.Name(g.Name)
}

func settingRow(p *ui.Page, tier int, key string) string {
	if tier > 0 {
		return p.N("book.tier", int64(tier))
	}
	return p.Known("book.row." + key)
}

func settingLabel(p *ui.Page, s draft.Setting) string {
	switch label := locale.Capital(p.Name(s.Label)); {
	case s.Kind == draft.Text && s.Detail != "":
		language := cmp.Or(p.Known("book.form."+s.Detail), s.Detail)
		return p.T("book.in_language", "label", locale.Word(p.Locale, "book.set", s.Key), "language", language)
	case s.Key != "":
		return p.T("book.set."+s.Key, "months", s.Detail)
	case s.Kind == draft.Forbid:
		return p.T("book.forbid", "name", label)
	default:
		return label
	}
}

func settingValue(p *ui.Page, s draft.Setting, value string) string {
	switch {
	case s.Kind == draft.Presence && value == s.Value:
		return p.T(map[bool]string{true: "book.added", false: "book.removed"}[value != ""])
	case s.Kind == draft.Presence:
		return "—"
	case s.Kind.IsBox():
		return p.T(map[bool]string{true: "yes", false: "no"}[value != ""])
	case s.Kind == draft.Choice && value != "":
		return locale.Word(p.Locale, "book.choice", value)
	}
	return cmp.Or(value, "—")
}

func settingField(p *ui.Page, s draft.Setting) ui.Field {
	f := ui.Field{Name: s.Name, Label: settingLabel(p, s), Help: p.Known("book.help." + s.Key), Value: s.Value}
	switch s.Kind {
	case draft.Choice, draft.Reference:
	case draft.Pasted:
		f.Extra = templ.Attributes{"spellcheck": "false", "wrap": "off"}
	default:
		isLong := slices.Contains([]draft.Kind{draft.Text, draft.Formula, draft.Identifier, draft.Variable}, s.Kind)
		f.Extra = templ.Attributes{"data-long": isLong}
		if len(s.Choices) > 0 {
			f.Extra["list"] = suggestionsID(s)
		}
	}
	return f
}

func suggestionsID(s draft.Setting) string { return "suggest-" + s.Name }

func referenceOptions(p *ui.Page, s draft.Setting) []ui.Option {
	none := ui.Option{Text: cmp.Or(p.Known("book.unchosen."+s.Key), p.T("book.unchosen"))}
	return slices.Insert(ui.Options(s.Choices, func(id string) ui.Option { return ui.Option{Value: id, Text: id} }), 0, none)
}

// furtherFaults returns the errors of a pasted table after the first, which its field shows.
func furtherFaults(p *ui.Page, label string) (faults []string) {
	var joined interface{ Unwrap() []error }
	if !errors.As(p.Err, &joined) {
		return nil
	}
	for _, err := range joined.Unwrap()[1:] {
		if e, ok := errors.AsType[*billing.Error](err); ok {
			faults = append(faults, p.Fault(label, e))
		}
	}
	return faults
}

// changeLabel names a changed setting by its group, its row and its own label.
func changeLabel(p *ui.Page, c draft.Change) string {
	group := settingGroup(p, c.Group)
	// A meter often has the name of its charge.
	if item := c.Group.Item; c.Kind == draft.Presence || item == draft.MeterItem || item == draft.EventItem {
		group = words.Dotted(locale.Word(p.Locale, "book.item", item), group)
	}
	if c.Kind == draft.Presence {
		return group
	}
	return words.Dotted(group, settingRow(p, c.Tier, c.Row), settingLabel(p, c.Setting))
}

// firstLines cuts a diff down to what can be read on a page, and counts the lines that it leaves out.
func firstLines(hunks [][]draft.Line) (kept [][]draft.Line, left int) {
	room := 120
	for _, hunk := range hunks {
		n := min(room, len(hunk))
		if n > 0 {
			kept = append(kept, hunk[:n])
		}
		room -= n
		left += len(hunk) - n
	}
	return kept, left
}
