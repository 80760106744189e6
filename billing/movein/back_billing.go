package movein

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// maxResourcePeriods is how many periods of all resources together a preview rates, so that it stays quick.
const maxResourcePeriods = 200_000

// backBilling prices the time between resources' bill_from and now, as if their accounts had no other resources.
type backBilling struct {
	catalog *catalog.Catalog
	now     time.Time
	room    int
	// known has the cost of each set of histories and rates. Most of a file's customers have one of a few.
	known map[string]money.Amount
}

func newBackBilling(f Facts) *backBilling {
	return &backBilling{catalog: f.Catalog, now: f.Now, room: maxResourcePeriods, known: map[string]money.Amount{}}
}

// price returns what a customer's past costs, with their discount and tax. It reports false if that is not known.
func (b *backBilling) price(c Customer) (total money.Amount, known bool) {
	byProduct := map[billing.ProductID][]rating.Resource{}
	for _, r := range c.Resources {
		if len(r.earlier) > 0 {
			id := billing.ResourceID(fmt.Sprint(len(byProduct[r.Product]))) // So that customers who are alike look so.
			byProduct[r.Product] = append(byProduct[r.Product], rating.Resource{ID: id, Region: r.Region, History: r.earlier})
		}
	}
	for product, resources := range byProduct {
		terms := c.Account.Terms
		key := fmt.Sprintln(product, terms.Discount, terms.Tax, resources)
		cost, found := b.known[key]
		if !found {
			if cost, found = b.rate(product, resources, terms); !found {
				return 0, false
			}
			b.known[key] = cost
		}
		var err error
		if total, err = money.Sum(total, cost); err != nil {
			return 0, false
		}
	}
	return total, true
}

// rate adds up the periods of some resources of one product. It reports false for too many, or for one that has no
// price, which settlement will explain.
func (b *backBilling) rate(
	product billing.ProductID, resources []rating.Resource, terms billing.AccountRates,
) (total money.Amount, ok bool) {
	var start time.Time
	for _, r := range resources {
		start = calendar.Soonest(start, r.History[0].From)
	}
	var running rating.Totals
	for period := b.catalog.At(product, start).Period(start); period.Start.Before(b.now); {
		b.room -= len(resources)
		if b.room < 0 {
			return 0, false
		}
		e := b.catalog.At(product, period.Start)
		sheet := rating.Open(e.Book, period)
		sheet.Resume(running)
		if period.End.After(b.now) {
			sheet.StopAt(b.now)
		}
		statement, err := sheet.Close(resources, terms)
		if err == nil {
			total, err = money.Sum(total, statement.Total)
		}
		if err != nil {
			return 0, false
		}
		running = statement.Closing
		period = e.Period(period.End)
	}
	return total, true
}
