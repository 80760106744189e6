package book

import (
	"slices"

	"meterbook/billing/formula"
)

// Includes reports whether a plan's price covers what a charge would bill: the plan is prepaid, and
// none of its own charges bills any of that charge's meters.
func (p *Plan) Includes(c *Charge) bool {
	if p.Prepaid == nil {
		return false
	}
	for _, own := range p.Charges {
		for _, m := range own.quantityMeters() {
			if slices.ContainsFunc(c.quantityMeters(), m.measuresSame) {
				return false
			}
		}
	}
	return !p.Has(c)
}

// quantityMeters returns the meters that the charge's quantity uses, without those that only its factor uses.
func (c *Charge) quantityMeters() []*Meter {
	return slices.DeleteFunc(slices.Clone(c.Meters), func(m *Meter) bool {
		return !slices.Contains(c.Quantity.Uses, m.Index)
	})
}

// measuresSame reports whether two meters measure the same thing, whatever their names.
func (m *Meter) measuresSame(other *Meter) bool {
	return m.Event == other.Event && m.Aggregate == other.Aggregate && m.Percent.Equal(other.Percent) &&
		sameFormula(m.When, other.When) && sameFormula(m.Value, other.Value) &&
		m.Of.Minute == other.Of.Minute && m.Of.Hour == other.Of.Hour && slices.Equal(m.Of.Fields, other.Of.Fields)
}

// CountsAllOf reports whether the meter counts every event that another does.
func (m *Meter) CountsAllOf(other *Meter) bool {
	return m.Event == other.Event && (m.When == nil || sameFormula(m.When, other.When))
}

func sameFormula(a, b *formula.Formula) bool {
	return a == b || a != nil && b != nil && a.Source == b.Source
}
