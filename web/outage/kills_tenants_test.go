//go:build unix

package outage

import (
	"fmt"

	"github.com/tidwall/gjson"

	"meterbook/billing/money"
)

const (
	rentBook = `{product: rooms, name: Rooms, currency: USD, timezone: UTC, cycle: month, close_after: 1m,
  meters: {rooms: {aggregate: resources}}, charges: {rent: {quantity: rooms, unit: room, price: %d}},
  plans: {rented: {charges: [rent]}}}`
	tenantCount = 70 // More than one batch of re-rating, and two of invoicing.
	firstRent   = 10 // For each of the first months, until it is corrected.
	firstMonths = 2
	laterRent   = 3
	deposit     = 100_000
)

// tenants rent a room each, so every month has a bill and an invoice for each. The rent of their first months is
// corrected again and again, each time to 1 more.
type tenants struct {
	*killer
	version     int64 // Of the first months.
	corrections int64
}

func newTenants(k *killer) *tenants {
	ts := &tenants{killer: k, version: 1}
	k.send(request{route: "POST /api/v1/books", body: fmt.Sprintf(rentBook, firstRent)})
	k.send(request{route: "POST /api/v1/books?effective=" + monthStart(firstMonths).Format("2006-01-02T15:04:05Z"), body: fmt.Sprintf(rentBook, laterRent)})
	for i := range tenantCount {
		id := fmt.Sprint("t", i)
		k.open(id)
		k.topUp(id, deposit)
		k.send(request{route: "POST /api/v1/resources", body: fmt.Sprintf(`{"id":%q,"account":%[1]q,"product":"rooms"}`, id)})
	}
	k.advance(firstMonths)
	return ts
}

func (ts *tenants) correctRent() {
	ts.corrections++
	ts.killDuring(func() {
		edition := ts.send(request{
			route: fmt.Sprint("POST /api/v1/books?reason=too+cheap&replaces=", ts.version),
			body:  fmt.Sprintf(rentBook, firstRent+ts.corrections),
		})
		ts.version = gjson.Get(edition, "version").Int()
		ts.advance(0) // It is answered when the run has ended.
	}, stage{rerating, `SELECT COUNT(*) FROM reratings r WHERE finished_at IS NULL AND (SELECT COUNT(*) FROM rerated_accounts a
		WHERE a.version = r.version) > ` + fmt.Sprint(ts.corrections%2*64)}) // In turn, its last batch and its first.
}

func (ts *tenants) endMonth() {
	month := monthStart(ts.periods.Load()).UnixMicro()
	ts.killDuring(func() { ts.advance(1) },
		stage{settlement, fmt.Sprintf(`SELECT COUNT(*) FROM due_periods
			WHERE product = 'rooms' AND period_start = %d AND due_at <= (SELECT clock FROM instance)`, month)},
		stage{invoicing, fmt.Sprintf(`SELECT COUNT(*) %% %d FROM invoices WHERE account_id LIKE 't%%' AND period_start = %d`, tenantCount, month)})
}

func (ts *tenants) audit() {
	const unit = int64(money.Unit)
	months := ts.periods.Load()
	rent := firstMonths*(firstRent+ts.corrections) + (months-firstMonths)*laterRent
	for i := range tenantCount {
		ts.wantBalance(fmt.Sprint("t", i), deposit-rent)
	}
	// each counts the groups of some rows that are as they should be.
	each := func(rows, having string, args ...any) string {
		return `SELECT COUNT(*) FROM (SELECT 1 FROM ` + rows + ` HAVING ` + fmt.Sprintf(having, args...) + `) AS matching`
	}
	ts.want("bills", tenantCount*(months+firstMonths*ts.corrections), `SELECT COUNT(*) FROM bills WHERE product = 'rooms'`)
	ts.want("periods that a correction adjusted once, by 1", tenantCount*firstMonths*ts.corrections,
		each(`bills WHERE rerated_by > 0 GROUP BY account_id, period_start, rerated_by`, `COUNT(*) = 1 AND SUM(total) = %d`, unit))
	ts.want("accounts with one notice for each correction", tenantCount,
		each(`notices WHERE kind = 'prices_corrected' GROUP BY account_id`, `COUNT(*) = %d`, ts.corrections))
	ts.want("accounts with one invoice a month, for all their rent", tenantCount,
		each(`invoices WHERE account_id LIKE 't%' GROUP BY account_id`, `COUNT(*) = %d AND SUM(amount) = %d`, months, rent*unit))
	ts.want("accounts with one notice for each invoice", tenantCount,
		each(`notices WHERE kind = 'invoice_issued' AND account_id LIKE 't%' GROUP BY account_id`, `COUNT(*) = %d`, months))
	ts.want("missing invoice numbers", 0, `SELECT MAX(id) - COUNT(*) FROM invoices`)
}
