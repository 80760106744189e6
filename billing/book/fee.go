package book

// Fee is what a charge takes of each event's value: a percentage and a flat amount, kept within bounds.
type Fee struct {
	Percent    Price
	Flat       Price
	Minimum    Price
	Maximum    Price
	HasMaximum bool
}

func (r *reader) fee(n *node, price func(*node) Price) *Fee {
	o := r.object(n, "percent", "flat", "minimum", "maximum")
	f := &Fee{
		Percent: price(o.get("percent")), Flat: price(o.get("flat")),
		Minimum: price(o.get("minimum")), Maximum: price(o.get("maximum")), HasMaximum: o.get("maximum") != nil,
	}
	if o.get("percent") == nil && o.get("flat") == nil {
		o.reportMissing(`"percent" or "flat"`)
	}
	if f.HasMaximum && f.Maximum.Rate() == "" && f.Minimum.fixed.Cmp(f.Maximum.fixed) > 0 {
		r.fail(o.get("maximum"), "the maximum is below the minimum of %s", f.Minimum.fixed)
	}
	return f
}

// checkFee refuses what a charge with a fee for each event cannot have.
func (r *reader) checkFee(c *Charge, o object) {
	if c.Quantity != nil && (c.PlainMeter() == nil || c.PlainMeter().Aggregate != Sum) {
		r.fail(o.get("quantity"), "\"each\" takes a fee of each event's value, so the quantity must be one sum meter, "+
			"with no formula; put any arithmetic into that meter's value")
	}
	for _, key := range []string{"free", "package", "per", "factor"} {
		r.fail(o.get(key), "%q applies to a total, but \"each\" prices every event alone; remove one", key)
	}
}
