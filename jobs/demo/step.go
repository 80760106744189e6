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

// step is one thing that happens to a customer. Exactly one of the fields from TopUp to Cancel is set.
type step struct {
	Ago int

	// The staff or the operator's service do these.
	TopUp       money.Amount `yaml:"top_up"`
	Credit      money.Amount
	PayInvoices bool `yaml:"pay_invoices"`
	Commit      money.Amount
	Pause       string // The reason for a pause of collections.
	Close       string // The reason for closing the account.
	Create      billing.ResourceID
	Report      billing.ResourceID // Sends one event by hand, from some days ago.
	Exhaust     billing.ResourceID // Sends usage until the resource is no longer served.

	// The customer does these.
	Redeem   billing.CouponCode
	Budget   money.Amount
	Move     billing.ResourceID
	Release  billing.ResourceID
	Buy      billing.SubscriptionID
	Change   billing.SubscriptionID
	Schedule billing.SubscriptionID // Changes it from its next term.
	Cancel   billing.SubscriptionID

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
	Trial      bool
	Renewal    subscription.Mode
	Stop       bool
}

func (s step) data() billing.Data {
	data := billing.Data{}
	for name, text := range s.Attributes {
		data[name] = billing.Datum{Text: text}
	}
	return data
}

func (p *seeder) runStep(ctx context.Context, c customer, s step) (err error) {
	now := p.timeOf(s.Ago)
	switch {
	case s.TopUp > 0:
		_, err = p.store.TopUp(ctx, accounting.TopUp{Account: c.ID, Amount: s.TopUp, Note: s.Note})
	case s.Credit > 0:
		_, err = p.store.TopUp(ctx, accounting.TopUp{
			Account: c.ID, Amount: s.Credit, Note: s.Note, Credit: true, ExpiresAt: now.AddDate(0, 0, s.Days),
		})
	case s.PayInvoices:
		err = p.payInvoices(ctx, c.ID)
	case s.Commit > 0:
		err = p.commit(ctx, c.ID, s)
	case s.Pause != "":
		_, err = p.store.PauseCollections(ctx, accounting.PauseRequest{
			Account: c.ID, Until: now.AddDate(0, 0, s.Days), Reason: s.Pause,
		})
	case s.Close != "":
		err = p.closeAccount(ctx, c.ID, s.Close)
	case s.Create != "":
		p.traffic.patterns[s.Create] = p.story.Usage[s.Usage]
		_, err = p.store.CreateResource(ctx, accounting.NewResource{
			ID: s.Create, Account: c.ID, Product: s.Product, Plan: s.Plan, Region: s.Region, Attributes: s.data(),
		})
	case s.Report != "":
		at := now.AddDate(0, 0, -s.Days).Add(-time.Hour)
		err = p.traffic.ingest(ctx, []metering.IncomingEvent{{Event: billing.Event{
			Source: source, ID: s.Event, Type: s.Type, Subject: s.Report, Time: at, Data: s.data(),
		}}})
	case s.Exhaust != "":
		err = p.traffic.exhaust(ctx, s.Exhaust, p.story.Usage[s.Usage][0], now)
	default:
		err = p.runCustomerStep(store.As(ctx, store.Actor{Name: string(c.email())}), c.ID, s)
	}
	return err
}

func (p *seeder) runCustomerStep(ctx context.Context, account billing.AccountID, s step) (err error) {
	switch {
	case s.Redeem != "":
		_, err = p.store.RedeemCoupon(ctx, account, accounting.CouponEntry{Code: s.Redeem}, "")
	case s.Budget > 0:
		err = p.store.SetBudget(ctx, account, budget.Budget{
			Product: s.Product, Amount: s.Budget, Percents: []int64{50, 80, 100}, Forecast: true, Stop: s.Stop,
		})
	case s.Move != "":
		_, err = p.store.ChangeResource(ctx, s.Move, s.Plan, nil)
	case s.Release != "":
		_, err = p.store.ReleaseResource(ctx, s.Release)
	case s.Buy != "":
		_, err = p.store.Purchase(ctx, accounting.Purchase{
			ID: s.Buy, Account: account, Product: s.Product, Plan: s.Plan, Region: s.Region, Units: s.Units,
			Months: s.Months, Trial: s.Trial,
		})
		if err == nil && s.Renewal != "" {
			_, err = p.store.SetRenewal(ctx, s.Buy, s.Renewal, s.Months)
		}
	case s.Change != "":
		_, err = p.store.Change(ctx, accounting.Change{ID: s.Change, Units: &s.Units})
	case s.Schedule != "":
		_, err = p.store.EditRenewal(ctx, accounting.RenewalEdit{
			ID: s.Schedule, Next: &subscription.Selection{Plan: s.Plan, Units: s.Units},
		})
	case s.Cancel != "":
		_, err = p.store.Cancel(ctx, accounting.Cancellation{ID: s.Cancel})
	default:
		err = errors.New("it has no verb")
	}
	return err
}
