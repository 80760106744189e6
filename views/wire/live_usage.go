package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/exact"
	"meterbook/billing/live"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// AccountUsage is what an account has used and has not been billed for.
type AccountUsage struct {
	Currency  money.Currency `json:"currency"`
	Balance   money.Amount   `json:"balance"`
	Unbilled  money.Amount   `json:"unbilled" doc:"What would be billed if every open period ended now, with discount and tax."`
	Available money.Amount   `json:"available" doc:"The balance, plus the credit limit, less the unbilled usage."`
	Unlimited bool           `json:"unlimited,omitempty" doc:"It has payment terms and no credit limit, so available stops nothing."`
	Lines     []unbilledLine `json:"lines" doc:"They add up to the unbilled usage."`
	Partial   bool           `json:"partial,omitempty" doc:"Some period cannot be rated, and is left out."`
}

type unbilledLine struct {
	Product     billing.ProductID `json:"product"`
	PeriodStart time.Time         `json:"period_start"`
	PeriodEnd   time.Time         `json:"period_end"`
	Line
}

// NewAccountUsage converts an account's usage.
func NewAccountUsage(u live.Usage) AccountUsage {
	a := u.Account
	usage := AccountUsage{
		Currency: a.Currency, Balance: a.Balance(), Unbilled: a.Unbilled, Available: a.Available(),
		Lines: []unbilledLine{}, Partial: u.Partial, Unlimited: a.IsUnlimited(),
	}
	for _, b := range u.Pending {
		for _, l := range b.Lines() {
			usage.Lines = append(usage.Lines, unbilledLine{b.Product, b.Period.Start.UTC(), b.Period.End.UTC(), newLine(l)})
		}
	}
	return usage
}

// ResourceUsage is how much has been used of what a resource's plan allows and includes.
type ResourceUsage struct {
	Quotas   map[billing.MeterID]gauge  `json:"quotas" doc:"By meter. The account's resources on the plan share each."`
	Included map[billing.ChargeID]gauge `json:"included" doc:"By charge. The limit has the charge's free quantity too."`
	Credit   *gauge                     `json:"credit,omitempty" doc:"The plan's monthly credit, in the account's currency."`
}

type gauge struct {
	Used     string    `json:"used" doc:"It can be over the limit."`
	Limit    string    `json:"limit"`
	ResetsAt time.Time `json:"resets_at"`
}

// NewResourceUsage converts a resource's gauges.
func NewResourceUsage(gauges []rating.Gauge) ResourceUsage {
	usage := ResourceUsage{Quotas: map[billing.MeterID]gauge{}, Included: map[billing.ChargeID]gauge{}}
	for _, g := range gauges {
		switch converted := (gauge{g.Used.Decimal(), g.Limit.Decimal(), g.Span.End.UTC()}); {
		case g.IsQuota():
			usage.Quotas[g.Meter] = converted
		case g.IsCredit():
			usage.Credit = &converted
		default:
			usage.Included[g.Charge] = converted
		}
	}
	return usage
}

// Budget is a monthly budget, with this month's spending.
type Budget struct {
	Product         billing.ProductID `json:"product,omitempty" doc:"Absent on the whole account's budget."`
	Amount          money.Amount      `json:"amount"`
	Percents        []int64           `json:"percents" doc:"A notice is sent at each."`
	AlertOnForecast bool              `json:"alert_on_forecast"`
	Stop            bool              `json:"stop" doc:"Resources are not served once the amount is spent."`
	Spent           string            `json:"spent" doc:"This month's usage, billed or not, with tax."`
	Forecast        string            `json:"forecast" doc:"For the whole month."`
	ResetsAt        time.Time         `json:"resets_at"`
}

// NewBudget converts a budget.
func NewBudget(s budget.Standing) Budget {
	amount := func(n exact.Number) string { return n.Round(money.Places, exact.HalfEven).Decimal() }
	return Budget{
		Product: s.Product, Amount: s.Amount, Percents: append([]int64{}, s.Percents...), AlertOnForecast: s.Forecast,
		Stop: s.Stop, Spent: amount(s.Spent), Forecast: amount(s.Expected), ResetsAt: s.Month.End.UTC(),
	}
}
