package rating

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
)

// lineName is shared by two of a statement's lines only if they are for different billing months.
type lineName struct {
	resource billing.ResourceID
	charge   billing.ChargeID
	by       billing.DimensionValue
}

func (l Line) name() lineName { return lineName{l.Resource, l.Charge, l.By} }

// Indexed returns the statement prepared for explaining many records. Its lines must not be changed afterwards.
func (s Statement) Indexed() Statement {
	s.index = make(map[lineName][]int, len(s.Lines))
	for i, line := range s.Lines {
		s.index[line.name()] = append(s.index[line.name()], i)
	}
	return s
}

// lineFor returns the line of an indexed statement that has a resource's usage of a charge and value at some
// time, or nil.
func (s Statement) lineFor(resource billing.ResourceID, c *book.Charge, by billing.DimensionValue, at time.Time) *Line {
	if c.AccountWide {
		resource = ""
	}
	for _, i := range s.index[lineName{resource, c.ID, by}] {
		if r := s.Lines[i].Working.Running; r == nil || r.Span.Start.IsZero() || r.Span.Contains(at) {
			return &s.Lines[i]
		}
	}
	return nil
}
