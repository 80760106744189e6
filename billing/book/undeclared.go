package book

import (
	"maps"
	"slices"

	"meterbook/billing"
)

// Undeclared is a field that an event has and its book does not declare, so that nothing is priced by it.
type Undeclared struct {
	Name    string
	Nearest string // The declared field that it is most like, if there is any. One that the event lacks comes first.
}

// Undeclared returns the fields of some data that this type of event does not declare, by name.
func (e *Event) Undeclared(data billing.Data) (all []Undeclared) {
	candidates := slices.DeleteFunc(e.Fields.names(), func(name string) bool { _, has := data[name]; return has })
	if len(candidates) == 0 {
		candidates = e.Fields.names()
	}
	for _, name := range slices.Sorted(maps.Keys(data)) {
		isCommon := name == billing.FieldStarted || name == billing.FieldOwner || name == billing.FieldURL
		if !isCommon && e.Fields.Index(name) < 0 {
			closest, _ := nearest(name, candidates)
			all = append(all, Undeclared{Name: name, Nearest: closest})
		}
	}
	return all
}
