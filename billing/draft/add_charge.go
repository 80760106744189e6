package draft

import (
	"cmp"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/yamledit"
)

func (f editor) chargeForm() []Row {
	price := []Setting{ask("price", "charges.price", Price).among(f.rateNames()), ask("per", "charges.per", Number)}
	if len(f.Dimensions) > 0 {
		price = append(price, ask("by", "charges.by", Reference).among(f.dimensionNames()))
	}
	price = append(price, ask("accumulate", "charges.accumulate", Flag), ask("scope", "charges.scope", Pooled))
	fee := Row{Key: "each"}
	for _, key := range []string{"percent", "flat"} {
		fee.Settings = append(fee.Settings,
			Setting{Name: "each/" + key, Key: "each." + key, Kind: Price, Choices: f.rateNames(), Folded: true})
	}
	plans := Row{Key: "plans"}
	for _, plan := range f.listedPlans() {
		s := ask("plans/"+string(plan.ID), "", Flag).withLabel(plan.Name)
		plans.Settings = append(plans.Settings, s.preset(tickedIf(len(plan.Charges) > 0 || len(f.Charges) == 0)))
	}
	return []Row{
		{Settings: []Setting{ask("id", "id", Identifier).needed(), ask("name", "name", Text), ask("unit", "unit", Text)}},
		{Key: "measure", Settings: []Setting{ask("quantity", "new.meter", Reference).among(f.meterNames())}},
		{Key: "new_meter", Settings: f.measures()},
		{Key: "price", Settings: price}, fee, plans,
	}
}

func (a *addition) addCharge() {
	id := a.typed["id"]
	in := ChargeItem.path(id)
	switch {
	case a.doc.Has(in): // That is reported below, before anything about its meter.
	case a.typed["quantity"] == "":
		meter := a.meterNameFor(id)
		a.putMeter(meter)
		a.values["quantity"] = yamledit.Text(meter)
	case a.typed["event"] != "" || a.typed["field"] != "":
		a.fail(billing.Invalidf("quantity", "must be left on a new meter if you describe one below"))
	}
	a.reuseUnit()
	pairs := a.pairs(in, "name", "quantity", "unit", "by", "per", "price", "scope", "accumulate")
	if a.typed["each/percent"] == "" && a.typed["each/flat"] == "" {
		a.need("price")
	} else {
		fee := in.To("each")
		pairs = append(pairs, yamledit.Pair{
			Key: "each", Value: yamledit.Object(a.pair(fee, "percent", "each/percent"), a.pair(fee, "flat", "each/flat")),
		})
	}
	a.put("id", in, yamledit.Object(pairs...))
	for _, plan := range a.listedPlans() {
		if field := "plans/" + string(plan.ID); a.err == nil && a.typed[field] != "" {
			a.err = fieldError(field, a.doc.Append(PlanItem.path(string(plan.ID)).To("charges"), yamledit.Text(id)))
		}
	}
}

// reuseUnit gives the typed unit the plural and the Chinese name that another charge has for it, since the form asks for
// one word.
func (a *addition) reuseUnit() {
	for _, c := range a.Charges {
		if u := c.Unit; u.Plural != "" && (a.typed["unit"] == u.English || a.typed["unit"] == u.Plural) {
			a.values["unit"] = yamledit.Mapping("en", u.English, "plural", u.Plural, "zh", u.Chinese)
			return
		}
	}
}

// meterNameFor returns an unused name that is like a charge's id, and that formulas can use.
func (f editor) meterNameFor(charge string) string {
	name := strings.NewReplacer("-", "_", ".", "_", ":", "_").Replace(charge)
	if !isVariable(name) {
		name = "meter_" + name
	}
	for f.Meter(billing.MeterID(name)) != nil {
		name += "_"
	}
	return name
}

// measures returns the fields that describe a new meter.
func (f editor) measures() []Setting {
	return []Setting{
		ask("aggregate", "meters.aggregate", Choice).among(aggregates).preset(string(book.Sum)).needed(),
		ask("event", "new.event", Identifier).among(f.eventNames()),
		ask("field", "new.field", Variable).among(f.fieldNames()),
		{Name: "percent", Key: "meters.percent", Kind: Number, Value: "95", Folded: true},
	}
}

func (f editor) meterForm() []Row {
	return []Row{
		{Settings: []Setting{ask("id", "id", Variable).needed(), ask("name", "name", Text)}}, {Settings: f.measures()},
	}
}

func (a *addition) addMeter() { a.putMeter(a.typed["id"]) }

// putMeter writes a meter, and the event and fields that it reads if they are new.
func (a *addition) putMeter(id string) {
	in := MeterItem.path(id)
	aggregate := book.Aggregate(a.typed["aggregate"])
	pairs := a.pairs(in, "name", "aggregate")
	if aggregate.Accepts("event") {
		a.need("event")
		pairs = append(pairs, a.pair(in, "event", "event"))
		if by := a.typed["by"]; by != "" {
			a.ensureField("by", by, formula.Text, "")
		}
		if event := EventItem.path(a.typed["event"]); aggregate == book.Count && !a.doc.Has(event) {
			a.put("event", event, yamledit.Object())
		}
	}
	switch field := a.typed["field"]; {
	case aggregate.Accepts("value"):
		a.need("field")
		a.ensureField("field", field, formula.Number, "0")
		pairs = append(pairs, a.pair(in, "value", "field"))
	case aggregate.Accepts("of"):
		a.need("field")
		a.ensureField("field", field, formula.Text, "")
		pairs = append(pairs, yamledit.Pair{Key: "of", Value: yamledit.List(yamledit.Text(field))})
	}
	if aggregate.Accepts("percent") {
		a.need("percent")
		pairs = append(pairs, a.pair(in, "percent", "percent"))
	}
	a.put("id", in, yamledit.Object(pairs...))
}

// ensureField declares a field of the form's event, unless it has it. On an event that the book already had, the field
// gets the default, if there is one, so that events which lack it stay valid.
func (a *addition) ensureField(from, name string, kind formula.Type, fallback yamledit.Value) {
	path := EventItem.path(a.typed["event"]).To(name)
	if a.Event(billing.EventType(a.typed["event"])) == nil {
		fallback = ""
	}
	if !a.doc.Has(path) {
		a.put(from, path, declaration(kind, cmp.Or(a.values["default"], fallback)))
	}
}

func declaration(kind formula.Type, fallback yamledit.Value) yamledit.Value {
	if fallback == "" {
		return yamledit.Value(kind)
	}
	return yamledit.Object(yamledit.Pair{Key: "default", Value: fallback})
}

func (f editor) fieldForm() []Row {
	types := []string{string(formula.Number), string(formula.Text), string(formula.Boolean)}
	return []Row{{Settings: []Setting{
		ask("event", "new.event", Identifier).among(f.eventNames()).needed(), ask("id", "id", Variable).needed(),
		ask("type", "new.type", Choice).among(types).preset(types[0]).needed(), ask("default", "new.default", Text),
	}}}
}

func (a *addition) addField() {
	kind, fallback := formula.Type(a.typed["type"]), a.values["default"]
	switch text := a.typed["default"]; {
	case text == "" || kind == formula.Text:
	case kind == formula.Number:
		a.fail(checkNumber("default", text))
		fallback = yamledit.Scalar(text)
	case text == "true" || text == "false":
		fallback = yamledit.Scalar(text)
	default:
		a.fail(billing.Invalidf("default", "must be true or false"))
	}
	a.put("id", EventItem.path(a.typed["event"]).To(a.typed["id"]), declaration(kind, fallback))
}

func (f editor) dimensionForm() []Row {
	return []Row{
		{Settings: []Setting{
			ask("id", "new.dimension", Variable).among(f.fieldNames()).needed(),
			ask("event", "new.event", Identifier).among(f.eventNames()).needed(), ask("default", "new.default", Text),
		}},
		PasteForm(Paste{}).Rows[0],
	}
}

func (a *addition) addDimension() {
	field := a.typed["id"]
	if a.Dimension(field) != nil {
		a.fail(errTaken("id", field))
	}
	a.ensureField("id", field, formula.Text, "")
	if a.err == nil {
		a.written = append(a.written, Setting{Name: "id", path: DimensionItem.path(field)})
		a.err = a.paste(Table{Field: field}, Paste{Text: a.typed[tableField], Decimal: a.typed["decimal"], NewRates: true})
	}
}
