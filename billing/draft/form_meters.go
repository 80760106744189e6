package draft

import (
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
)

var aggregates = ids([]book.Aggregate{
	book.Sum, book.Count, book.Hours, book.Max, book.Mean, book.Latest, book.Percentile, book.Peak, book.TimeWeighted,
	book.Unique, book.Resources,
}, func(a book.Aggregate) book.Aggregate { return a })

// meters returns a group for each meter, and then for each event.
func (f editor) meters() (groups []Group) {
	for _, m := range f.Meters {
		in := MeterItem.path(string(m.ID))
		aggregate := f.choice(in, "aggregate", string(m.Aggregate), aggregates...)
		details := []Setting{
			f.optional(in, "event", Reference).among(f.eventNames()),
			f.optional(in, "value", Formula).among(f.fieldNames()), f.optional(in, "when", Formula),
			f.optional(in, "percent", Number), f.optional(in, "of", Names), f.optional(in, "block", Whole),
		}
		groups = append(groups, Group{
			Name: m.Name, Item: MeterItem, ID: string(m.ID),
			Rows:   []Row{{Settings: append(append([]Setting{aggregate}, details...), f.texts(in, "name")...)}},
			finish: func(edits Edits) error { return f.dropUnaccepted(book.Aggregate(edits[aggregate.Name]), details) },
		})
	}
	for _, e := range f.Events {
		fields := Setting{Name: "events/" + string(e.Type), Key: "events.fields", Kind: Fact}
		fields.Value = strings.Join(ids(e.Fields.List, func(field book.Field) string { return field.Name }), ", ")
		groups = append(groups, Group{
			Name: f.Label(string(e.Type)), Item: EventItem, ID: string(e.Type), Rows: []Row{{Settings: []Setting{fields}}},
		})
	}
	return groups
}

// dropUnaccepted deletes the keys that a meter had for its old aggregate, if it has a new one.
func (f editor) dropUnaccepted(aggregate book.Aggregate, details []Setting) error {
	for _, s := range details {
		if aggregate == "" || s.Value == "" || !f.doc.Has(s.path) || aggregate.Accepts(s.path[len(s.path)-1]) {
			continue
		}
		if err := f.doc.Delete(s.path); err != nil {
			return fieldError(s.Name, err)
		}
	}
	return nil
}

func (f editor) meterNames() []string {
	return ids(f.Meters, func(m *book.Meter) billing.MeterID { return m.ID })
}

func (f editor) eventNames() []string {
	return ids(f.Events, func(e *book.Event) billing.EventType { return e.Type })
}

func (f editor) fieldNames() (names []string) {
	for _, e := range f.Events {
		names = appendNew(names, ids(e.Fields.List, func(field book.Field) string { return field.Name })...)
	}
	return names
}
