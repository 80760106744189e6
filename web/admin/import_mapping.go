package admin

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/usagefile"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

// readMapping returns how an upload is to be read: as the form's menus say or, for a file or a product that they were
// not made for, as a similar file was read before.
func readMapping(c *page.Context, file usagefile.Input, b *book.Book, isNew bool) (*view.ImportMapping, error) {
	m := &view.ImportMapping{Book: b, IsNew: isNew}
	if isNew {
		saved, err := c.Store.SavedMappings(c.Ctx, b.Product)
		if err != nil {
			return nil, err
		}
		if recalled := usagefile.Recall(file, b, saved); recalled != nil {
			m.Mapping = *recalled
			m.IsRemembered = !recalled.IsEmpty()
		}
		maps.DeleteFunc(c.Page.Typed, func(name string, _ []string) bool {
			return view.IsMappingField(name) || c.Text(name) == ""
		})
	}
	m.Source = cmp.Or(page.Field[billing.Source](c, "source"), m.Source)
	m.Timezone = cmp.Or(c.Text("timezone"), m.Timezone)
	m.Dates = cmp.Or(c.Text("dates"), m.Dates)
	m.Decimal = cmp.Or(c.Text("decimal"), m.Decimal)
	m.Encoding = cmp.Or(c.Text("encoding"), m.Encoding)
	m.Sheet = cmp.Or(c.Text("sheet"), m.Sheet)
	unmapped, err := usagefile.Inspect(file, b, usagefile.Options{Encoding: m.Encoding, Sheet: m.Sheet})
	m.Outline = unmapped
	if err != nil {
		return m, err
	}
	m.Found = unmapped.Names()
	if unmapped.Headerless && len(unmapped.Missing) > 0 {
		m.Header = m.Found
	}
	if !isNew {
		if err := readMenus(c, unmapped, &m.Mapping); err != nil {
			return m, err
		}
	}
	mapped, err := usagefile.Inspect(file, b, usagefile.Options{Mapping: &m.Mapping})
	if err != nil {
		return m, err
	}
	m.Outline = mapped
	if len(mapped.Missing) > 0 && len(mapped.Columns) > 0 {
		return m, billing.Invalidf("", "the header does not name %s; check the choices below, and preview again",
			strings.Join(mapped.Missing, ", "))
	}
	return m, nil
}

// readMenus adds to a mapping what the form says that is not how the file is read anyway.
func readMenus(c *page.Context, unmapped usagefile.Outline, m *book.Mapping) (err error) {
	m.Type = page.Field[billing.EventType](c, "type")
	if subject := c.Text("subject"); subject != "" {
		m.Set = map[string]string{book.ColumnSubject: subject}
	}
	for line := range strings.Lines(c.Text("skip")) {
		column, value, ok := strings.Cut(line, "=")
		if ok {
			m.Skip = append(m.Skip, book.Skip{Column: strings.TrimSpace(column), Value: strings.TrimSpace(value)})
		} else if strings.TrimSpace(line) != "" {
			err = billing.Invalidf("skip", "must have lines like status=failed")
		}
	}
	if c.Text("ignore_rest") != "" {
		m.Ignore = append(m.Ignore, "*")
	}
	usual := map[string]string{}
	for _, column := range unmapped.Columns {
		usual[column.Name] = column.ReadAs
	}
	chosen := map[string]string{} // Key → column.
	m.Scale = map[string]string{}
	for _, menu := range view.SubmittedMenus(c.Page.Typed) {
		name, key := menu.Column, menu.ReadAs
		if other, taken := chosen[key]; taken && (usual[name] != key || usual[other] != key) {
			err = billing.Invalidf("", "the columns %.60q and %.60q are both read as %s; choose one", other, name, key)
		}
		switch {
		case key == view.IgnoreColumn || key == "" && usual[name] != "":
			m.Ignore = append(m.Ignore, name)
		case key != usual[name]:
			m.Columns = append(m.Columns, book.Column{Key: key, Headers: []string{name}})
		}
		if key != "" && key != view.IgnoreColumn {
			chosen[key] = name
			if menu.Scale != "" {
				m.Scale[key] = menu.Scale
			}
		}
		if menu.IsKey {
			m.Key = append(m.Key, name)
		}
	}
	return err
}

// rememberMapping saves the mapping of a file that has been imported. It names the columns that were ignored, so that
// a new one in a later file is noticed.
func rememberMapping(c *page.Context, m *view.ImportMapping, report usagefile.Report) error {
	saved := usagefile.Saved{Columns: m.Found, Mapping: m.Mapping}
	if slices.Contains(m.Ignore, "*") {
		saved.Mapping.Ignore = slices.DeleteFunc(slices.Clone(m.Ignore), func(name string) bool { return name == "*" })
		for _, note := range report.Notes {
			if note.Kind == usagefile.IgnoredColumns {
				saved.Mapping.Ignore = append(saved.Mapping.Ignore, note.Names...)
			}
		}
	}
	saved.Mapping.Sheet = "" // The next file's may be named for another month.
	return c.Store.SaveMapping(context.WithoutCancel(c.Ctx), m.Book.Product, saved)
}
