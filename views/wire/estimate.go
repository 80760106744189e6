package wire

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/estimate"
	"meterbook/billing/formula"
	"meterbook/billing/money"
)

// Calculator describes the inputs of an estimate.
type Calculator struct {
	Product billing.ProductID `json:"product"`
	Version billing.Version   `json:"version"`
	Inputs  []calculatorInput `json:"inputs"`
	MaxRows int               `json:"max_rows,omitempty"`
}

type calculatorInput struct {
	ID      string    `json:"id"`
	Kind    book.Kind `json:"kind" enum:"number,whole,bytes,flag,sql,choice"`
	Name    text      `json:"name"`
	Help    text      `json:"help,omitzero"`
	Unit    text      `json:"unit,omitzero"`
	Default string    `json:"default"`
	Min     string    `json:"min,omitempty"`
	Max     string    `json:"max,omitempty"`
	Choices []string  `json:"choices,omitempty"`
	PerRow  bool      `json:"per_row" doc:"It is given once for each row, as ID.1, ID.2 and so on."`
}

// NewCalculator lists a price book's calculator inputs, except those that are derived.
func NewCalculator(e *catalog.Edition) Calculator {
	c := Calculator{Product: e.Product, Version: e.Version, Inputs: []calculatorInput{}}
	if e.Calculator.Rows != nil {
		c.MaxRows = estimate.MaxRows
	}
	for _, in := range e.Calculator.Inputs {
		if in.Derive != nil {
			continue
		}
		input := calculatorInput{
			ID: in.ID, Kind: in.Kind, Name: newText(in.Name), Help: newText(in.Help), Unit: newText(in.Unit),
			Default: in.Default,
			Choices: mapSlice(in.Choices, func(c book.Choice) string { return c.Value }), PerRow: in.InRow,
		}
		if in.Type == formula.Number && len(in.Choices) == 0 && in.Kind != book.SQLInput {
			input.Min = in.Min.Decimal()
			input.Max = in.Max.Decimal()
		}
		c.Inputs = append(c.Inputs, input)
	}
	return c
}

// Estimate is what some usage would cost on each plan.
type Estimate struct {
	Product   billing.ProductID `json:"product"`
	Version   billing.Version   `json:"version"`
	Currency  money.Currency    `json:"currency"`
	Region    billing.RegionID  `json:"region,omitempty"`
	Cycle     calendar.Cycle    `json:"cycle" enum:"hour,day,month"`
	Periods   int64             `json:"periods" doc:"How many hours, days or months the totals cover."`
	Resources int64             `json:"resources"`
	Values    values            `json:"values" doc:"Each input as it was understood, and what was derived from them."`
	Plans     []planCost        `json:"plans"`
}

type planCost struct {
	Plan       billing.PlanID   `json:"plan"`
	Total      money.Amount     `json:"total" doc:"Every period's bill, and the prepaid cost of that time."`
	Headline   money.Amount     `json:"headline" doc:"The total, rounded to the currency's own places."`
	Bill       money.Amount     `json:"bill" doc:"One period's lines. What is counted by the month is in months."`
	Lines      []estimatedLine  `json:"lines"`
	Months     []estimatedMonth `json:"months,omitempty" doc:"The whole billing months of 30 days, then an unfinished one."`
	Prepaid    *prepaidCost     `json:"prepaid,omitempty"`
	Exceeded   []Reason         `json:"exceeded" doc:"Why the plan would not allow this usage."`
	NeedsQuote bool             `json:"needs_quote"`
	Cheapest   bool             `json:"cheapest" doc:"Of the plans that allow the usage."`
}

type estimatedLine struct {
	Line
	Times int64 `json:"times" doc:"A bill has it once for each resource, unless it is account-wide."`
}

type estimatedMonth struct {
	Periods int64           `json:"periods" doc:"How many of its periods have usage."`
	Times   int64           `json:"times" doc:"How many such months there are."`
	Lines   []estimatedLine `json:"lines" doc:"For one month."`
	Credit  money.Amount    `json:"credit" doc:"What the plan's credit takes off one month."`
	Amount  money.Amount    `json:"amount" doc:"The lines less the credit."`
}

type prepaidCost struct {
	Units     int64        `json:"units"`
	Term      int          `json:"term" doc:"The months that are bought at a time."`
	UnitPrice string       `json:"unit_price" doc:"For a month of that term."`
	Monthly   money.Amount `json:"monthly"`
	Cost      money.Amount `json:"cost" doc:"The part that falls in the estimate's periods."`
	BreakEven string       `json:"break_even,omitempty" doc:"The units at which it costs the same as paying as you go."`
}

// NewEstimate converts an estimate that has no problems.
func NewEstimate(e *catalog.Edition, result estimate.Estimate) Estimate {
	out := Estimate{
		Product: e.Product, Version: e.Version, Currency: e.Currency, Region: result.Region, Cycle: e.Cycle,
		Periods: result.Periods, Resources: result.Resources, Values: values{}, Plans: mapSlice(result.Costs, newPlanCost),
	}
	for _, f := range result.Fields {
		if f.Applies && f.Input.Name.English != "" {
			out.Values[f.Key] = literal(f.Value)
		}
	}
	return out
}

func newEstimatedLine(l estimate.Line) estimatedLine {
	return estimatedLine{workedLine(l.Line), l.Times}
}

func newPlanCost(c estimate.Cost) planCost {
	cost := planCost{
		Plan: c.Plan.ID, Total: c.Total, Headline: c.Headline, Bill: c.Bill, Exceeded: NewReasons(c.Exceeded),
		NeedsQuote: c.NeedsQuote, Cheapest: c.Cheapest,
		Lines: mapSlice(c.Lines, newEstimatedLine),
		Months: mapSlice(c.Months, func(m estimate.Month) estimatedMonth {
			return estimatedMonth{m.Periods, m.Times, mapSlice(m.Lines, newEstimatedLine), m.Credit, m.Amount}
		}),
	}
	if p := c.Prepaid; p != nil {
		cost.Prepaid = &prepaidCost{p.Units, p.Term, p.UnitPrice.Decimal(), p.Monthly, p.Cost, optionalDecimal(p.BreakEven)}
	}
	return cost
}
