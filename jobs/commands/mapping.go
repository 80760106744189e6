package commands

import (
	"fmt"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
)

// mappingFlags say how an export becomes events. They belong to one file, so none is read from the environment, where
// a name like METERBOOK_KEY is likely to mean something else.
type mappingFlags struct {
	More []string `arg:"" optional:"" name:"files" help:"Further files. A row that several have counts once."`

	Map      []string          `env:"-" sep:"none" placeholder:"FIELD=COLUMN" help:"Read a column as a field, or as id, time, date, subject, account, type or source."`
	Type     billing.EventType `env:"-" placeholder:"TYPE" help:"The type of the rows that name none."`
	Set      []string          `env:"-" sep:"none" placeholder:"FIELD=VALUE" help:"The subject, account or field of the rows that have none."`
	Scale    []string          `env:"-" sep:"none" placeholder:"FIELD=FACTOR" help:"Multiply a field's column, if it is in another unit."`
	Key      []string          `env:"-" placeholder:"COLUMN" help:"The columns that identify a row without an id (default: all)."`
	Ignore   []string          `env:"-" placeholder:"COLUMN" help:"The columns that are not to be read; one may end in *."`
	Skip     []string          `env:"-" sep:"none" placeholder:"COLUMN=VALUE" help:"Leave out the rows that have a value, which may end in *."`
	Columns  []string          `env:"-" placeholder:"NAME" help:"The columns of a file that has no header."`
	Timezone string            `env:"-" placeholder:"ZONE" help:"The zone of the times that name none (default: the book's)."`
}

func (f *mappingFlags) mapping() (m *book.Mapping, err error) {
	m = &book.Mapping{
		Type: f.Type, Key: f.Key, Ignore: f.Ignore, Header: f.Columns, Timezone: f.Timezone,
		Set: map[string]string{}, Scale: map[string]string{},
	}
	each := func(flag, form string, pairs []string, take func(name, value string)) {
		for _, pair := range pairs {
			name, value, ok := strings.Cut(pair, "=")
			if !ok || name == "" {
				err = fmt.Errorf("%s %q must be written %[1]s %[3]s", flag, pair, form)
			}
			take(strings.TrimSpace(name), strings.TrimSpace(value))
		}
	}
	each("--map", "FIELD=COLUMN", f.Map, func(field, column string) {
		m.Columns = append(m.Columns, book.Column{Key: field, Headers: []string{column}})
	})
	each("--set", "FIELD=VALUE", f.Set, func(field, value string) { m.Set[field] = value })
	each("--scale", "FIELD=FACTOR", f.Scale, func(field, factor string) { m.Scale[field] = factor })
	each("--skip", "COLUMN=VALUE", f.Skip, func(column, value string) {
		m.Skip = append(m.Skip, book.Skip{Column: column, Value: value})
	})
	return m, err
}
