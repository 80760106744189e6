package draft

import (
	"meterbook/billing"
	"meterbook/billing/formula"
	"meterbook/billing/yamledit"
)

func (f editor) planForm() []Row {
	charges := Row{Key: "charges"}
	for _, c := range f.Charges {
		charges.Settings = append(charges.Settings, ask("charges/"+string(c.ID), "", Flag).withLabel(c.Name).preset(Ticked))
	}
	return []Row{
		{Settings: []Setting{
			ask("id", "id", Identifier).needed(), ask("name", "name", Text), ask("private", "plans.private", Flag),
		}},
		charges,
		{Key: "prepaid", Settings: []Setting{
			ask("monthly", "plans.monthly", Price).among(f.regionalRates()), ask("unit", "new.unit", Text),
			ask("trial", "plans.trial", Wait),
		}},
	}
}

func (a *addition) addPlan() {
	var all, ticked []yamledit.Value
	for _, c := range a.Charges {
		all = append(all, yamledit.Text(string(c.ID)))
		if a.typed["charges/"+string(c.ID)] != "" {
			ticked = append(ticked, yamledit.Text(string(c.ID)))
		}
	}
	// Resources may be on the implicit plan, so it is written out first.
	if implicit := a.Plans[0]; a.listedPlans() == nil {
		a.put("id", PlanItem.path(string(implicit.ID)), yamledit.Object(
			yamledit.Pair{Key: "name", Value: yamledit.Mapping("en", implicit.Name.English, "zh", implicit.Name.Chinese)},
			yamledit.Pair{Key: "charges", Value: yamledit.List(all...)}))
	}
	in := PlanItem.path(a.typed["id"])
	pairs := append(a.pairs(in, "name", "private"), yamledit.Pair{Key: "charges", Value: yamledit.List(ticked...)})
	isPrepaid := a.typed["monthly"] != "" || a.typed["unit"] != "" || a.typed["trial"] != ""
	if isPrepaid {
		a.need("monthly")
		prepaid := a.pairs(in.To("prepaid"), "unit", "monthly", "trial")
		if a.typed["unit"] == "" {
			prepaid = append(prepaid, yamledit.Pair{Key: "maximum", Value: "1"})
		}
		pairs = append(pairs, yamledit.Pair{Key: "prepaid", Value: yamledit.Object(prepaid...)})
	}
	a.put("id", in, yamledit.Object(pairs...))
	if isPrepaid && len(a.Renewal.Months) == 0 {
		a.put("monthly", yamledit.Path{"renewal"}, "{months: [1]}")
	}
}

func (f editor) attributeForm() []Row {
	types := []string{string(formula.Number), string(formula.Boolean)}
	return []Row{{Settings: []Setting{
		ask("id", "id", Variable).needed(), ask("type", "new.type", Choice).among(types).preset(types[0]).needed(),
	}}}
}

// addAttribute gives the attribute a default, since existing resources lack it.
func (a *addition) addAttribute() {
	kind := formula.Type(a.typed["type"])
	fallback := map[formula.Type]yamledit.Value{formula.Number: "0", formula.Boolean: "false"}[kind]
	a.put("id", AttributeItem.path(a.typed["id"]), declaration(kind, fallback))
}

func (f editor) regionForm() []Row {
	rates := Row{Key: "rates"}
	for _, rate := range f.regionalRates() {
		s := ask("rates/"+rate, "", Number).withLabel(f.Label(rate))
		s.Required = f.usesRegionalRate(rate)
		rates.Settings = append(rates.Settings, s)
	}
	return []Row{{Settings: []Setting{ask("id", "id", Identifier).needed(), ask("name", "name", Text)}}, rates}
}

func (a *addition) addRegion() {
	in := RegionItem.path(a.typed["id"])
	pairs := a.pairs(in, "name")
	var rates []yamledit.Pair
	for _, rate := range a.regionalRates() {
		rates = append(rates, a.pair(in.To("rates"), rate, "rates/"+rate))
	}
	if rates != nil {
		pairs = append(pairs, yamledit.Pair{Key: "rates", Value: yamledit.Object(rates...)})
	}
	a.put("id", in, yamledit.Object(pairs...))
}

func (f editor) rateForm() []Row {
	rates := Row{Key: "rates"}
	for _, region := range f.Regions {
		rates.Settings = append(rates.Settings, ask("regions/"+string(region.ID), "", Number).withLabel(region.Name).needed())
	}
	return []Row{{Settings: []Setting{ask("id", "id", Variable).needed()}}, rates}
}

func (a *addition) addRate() {
	if len(a.Regions) == 0 {
		a.fail(billing.Invalidf("", "a rate belongs to the regions; add a region first"))
	}
	for _, region := range a.Regions {
		id := string(region.ID)
		a.put("id", RegionItem.path(id).To("rates", a.typed["id"]), a.values["regions/"+id])
	}
}
