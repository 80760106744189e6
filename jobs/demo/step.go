package demo

import (
	"context"
	"errors"
	"time"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/metering"
)

// step is one thing that a customer does. Exactly one of the fields from TopUp to Change is set.
type step struct {
	Day int

	TopUp   money.Amount `yaml:"top_up"`
	Credit  money.Amount
	Budget  money.Amount
	Create  billing.ResourceID
	Move    billing.ResourceID
	Release billing.ResourceID
	Report  billing.ResourceID // Sends one event by hand, from some days ago.
	Buy     billing.SubscriptionID
	Change  billing.SubscriptionID

	Note       string
	Days       int
	Product    billing.ProductID
	Plan       billing.PlanID
	Region     billing.RegionID
	Usage      string
	Event      billing.EventID
	Type       billing.EventType
	Attributes map[string]string
	Units      int64
	Months     int
	Renewal    subscription.Mode
}

func (s step) data() billing.Data {
	data := billing.Data{}
	for name, text := range s.Attributes {
		data[name] = billing.Datum{Text: text}
	}
	return data
}

func (p *seeder) runStep(ctx context.Context, account billing.AccountID, s step) (err error) {
	if s.TopUp == 0 && s.Credit == 0 { // Money is recorded by the staff.
		ctx = store.As(ctx, store.Actor{Name: string(emailOf(account))})
	}
	switch {
	case s.TopUp > 0:
		_, err = p.store.TopUp(ctx, accounting.TopUp{Account: account, Amount: s.TopUp, Note: s.Note})
	case s.Credit > 0:
		_, err = p.store.TopUp(ctx, accounting.TopUp{
			Account: account, Amount: s.Credit, Note: s.Note, Credit: true, ExpiresAt: p.morning(s.Day + s.Days),
		})
	case s.Budget > 0:
		err = p.store.SetBudget(ctx, account, budget.Budget{
			Product: s.Product, Amount: s.Budget, Percents: []int64{50, 80, 100}, Forecast: true,
		})
	case s.Create != "":
		p.traffic.patterns[s.Create] = p.story.Usage[s.Usage]
		_, err = p.store.CreateResource(ctx, accounting.NewResource{
			ID: s.Create, Account: account, Product: s.Product, Plan: s.Plan, Region: s.Region,
			Attributes: s.data(),
		})
	case s.Move != "":
		_, err = p.store.ChangeResource(ctx, s.Move, s.Plan, nil)
	case s.Release != "":
		_, err = p.store.ReleaseResource(ctx, s.Release)
	case s.Report != "":
		at := p.morning(s.Day - s.Days).Add(-time.Hour)
		err = p.traffic.ingest(ctx, []metering.IncomingEvent{{Event: billing.Event{
			Source: source, ID: s.Event, Type: s.Type, Subject: s.Report, Time: at, Data: s.data(),
		}}})
	case s.Buy != "":
		_, err = p.store.Purchase(ctx, accounting.Purchase{
			ID: s.Buy, Account: account, Product: s.Product, Plan: s.Plan, Region: s.Region, Units: s.Units,
			Months: s.Months,
		})
		if err == nil && s.Renewal != "" {
			_, err = p.store.SetRenewal(ctx, s.Buy, s.Renewal, s.Months)
		}
	case s.Change != "":
		_, err = p.store.Change(ctx, accounting.Change{ID: s.Change, Units: &s.Units})
	default:
		err = errors.New("a step has no verb")
	}
	return err
}
