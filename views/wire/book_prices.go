package wire

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
)

type charge struct {
	ID         billing.ChargeID `json:"id"`
	Name       text             `json:"name"`
	Unit       text             `json:"unit"`
	Quantity   string           `json:"quantity" doc:"A formula over the meters."`
	Scope      string           `json:"scope" enum:"resource,account"`
	By         string           `json:"by,omitempty" doc:"The field of the dimension that has its rates."`
	Accumulate bool             `json:"accumulate" doc:"Its tiers, free quantity and bounds are for a billing month."`
	Model      book.Model       `json:"model" enum:"price,tiers,volume,each"`
	Free       string           `json:"free"`
	Package    string           `json:"package,omitempty"`
	Per        string           `json:"per,omitempty" doc:"The prices are for this many units."`
	Tiers      []tier           `json:"tiers" doc:"One for a plain price, and none for a fee of each event."`
	Each       *fee             `json:"each,omitempty"`
	Factor     string           `json:"factor,omitempty"`
	Minimum    string           `json:"minimum,omitempty"`
	Maximum    string           `json:"maximum,omitempty"`
}

type tier struct {
	UpTo  string    `json:"up_to,omitempty"`
	Price listPrice `json:"price"`
	Flat  listPrice `json:"flat"`
}

type fee struct {
	Percent listPrice  `json:"percent"`
	Flat    listPrice  `json:"flat"`
	Minimum listPrice  `json:"minimum"`
	Maximum *listPrice `json:"maximum,omitempty"`
}

type listPrice struct {
	Amount  string                      `json:"amount,omitempty" doc:"Absent if the price is a rate."`
	Rate    string                      `json:"rate,omitempty" doc:"The name of a rate of the regions, or of the dimension."`
	Regions map[billing.RegionID]string `json:"regions,omitempty" doc:"A regional rate's amounts."`
}

type dimension struct {
	Field  string           `json:"field"`
	Values []dimensionValue `json:"values"`
}

type dimensionValue struct {
	Value billing.DimensionValue `json:"value" doc:"* stands for every other value."`
	Name  text                   `json:"name"`
	Rates map[string]string      `json:"rates"`
}

// planUsage is what a plan bills, includes and allows.
type planUsage struct {
	Charges    []billing.ChargeID          `json:"charges"`
	Included   map[billing.ChargeID]string `json:"included" doc:"A quantity, or a formula over the meters."`
	Credit     *planCredit                 `json:"credit,omitempty"`
	Quotas     map[billing.MeterID]string  `json:"quotas" doc:"For a billing month."`
	NeedsFunds bool                        `json:"needs_funds"`
}

type planCredit struct {
	Amount  string             `json:"amount" doc:"For a billing month."`
	Charges []billing.ChargeID `json:"charges"`
}

type planSubscription struct {
	Unit       text       `json:"unit,omitzero"`
	Monthly    listPrice  `json:"monthly"`
	Terms      []planTerm `json:"terms" doc:"Those with a price of their own. Others cost monthly × months."`
	Minimum    int64      `json:"minimum"`
	Maximum    int64      `json:"maximum,omitempty" doc:"1 on a flat plan."`
	Covers     string     `json:"covers,omitempty" doc:"What the units limit: resources, or an attribute."`
	TrialHours int64      `json:"trial_hours,omitempty"`
}

type planTerm struct {
	Months int       `json:"months"`
	Price  listPrice `json:"price" doc:"Of one unit, for the whole term."`
}

// NewWholeBook converts a version of a price book, with its dimensions and its YAML.
func NewWholeBook(e *catalog.Edition) Book {
	b := NewBook(e)
	b.YAML = e.Source
	b.Dimensions = mapSlice(e.Dimensions, newDimension)
	return b
}

func newDimension(d *book.Dimension) dimension {
	return dimension{d.Field, mapSlice(d.Values, func(v *book.Value) dimensionValue {
		rates := map[string]string{}
		for _, name := range d.Rates {
			if rate, has := v.Rate(name); has {
				rates[name] = rate.Decimal()
			}
		}
		return dimensionValue{v.Key, newText(v.Name), rates}
	})}
}

func newListPrice(b *book.Book, p book.Price) listPrice {
	price := listPrice{Rate: p.Rate()}
	if p.Rate() == "" {
		price.Amount = p.In(nil).Decimal()
	} else if p.IsRegional() {
		price.Regions = map[billing.RegionID]string{}
		for _, region := range b.Regions {
			price.Regions[region.ID] = p.In(region).Decimal()
		}
	}
	return price
}

func newCharge(b *book.Book, c *book.Charge) charge {
	price := func(p book.Price) listPrice { return newListPrice(b, p) }
	out := charge{
		ID: c.ID, Name: newText(c.Name), Unit: newText(c.Unit), Quantity: c.Quantity.Source, Scope: "resource",
		Accumulate: c.Accumulate, Model: c.Model, Free: c.Free.Decimal(),
		Package: unlessZero(c.Package), Per: unlessZero(c.Per),
		Minimum: optionalDecimal(c.Minimum), Maximum: optionalDecimal(c.Maximum),
		Tiers: mapSlice(c.Tiers, func(t book.Tier) tier { return tier{optionalDecimal(t.UpTo), price(t.Price), price(t.Flat)} }),
	}
	if c.AccountWide {
		out.Scope = "account"
	}
	if c.By != nil {
		out.By = c.By.Field
	}
	if c.Factor != nil {
		out.Factor = c.Factor.Source
	}
	if f := c.Fee; f != nil {
		out.Each = &fee{Percent: price(f.Percent), Flat: price(f.Flat), Minimum: price(f.Minimum)}
		if f.HasMaximum {
			out.Each.Maximum = new(price(f.Maximum))
		}
	}
	return out
}

func newPlanUsage(p *book.Plan) planUsage {
	id := func(c *book.Charge) billing.ChargeID { return c.ID }
	out := planUsage{
		Charges: mapSlice(p.Charges, id), NeedsFunds: p.NeedsFunds,
		Included: map[billing.ChargeID]string{}, Quotas: map[billing.MeterID]string{},
	}
	for _, a := range p.Included {
		out.Included[a.Charge.ID] = a.Amount.Decimal()
		if a.Formula != nil {
			out.Included[a.Charge.ID] = a.Formula.Quantity.Source
		}
	}
	for _, q := range p.Quotas {
		out.Quotas[q.Meter.ID] = q.Limit.Decimal()
	}
	if p.Credit != nil {
		out.Credit = &planCredit{p.Credit.Amount.Decimal(), mapSlice(p.Credit.Charges, id)}
	}
	return out
}

func newPlanSubscription(b *book.Book, p *book.Prepaid) *planSubscription {
	if p == nil {
		return nil
	}
	return &planSubscription{
		Unit: newText(p.Unit), Monthly: newListPrice(b, p.Monthly), Minimum: p.Minimum, Maximum: p.Maximum,
		Covers: p.Covers, TrialHours: int64(p.Trial.Hours()),
		Terms: mapSlice(p.Terms(), func(t book.TermPrice) planTerm { return planTerm{t.Months, newListPrice(b, t.Price)} }),
	}
}
