package demo_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/draft"
	"meterbook/billing/invoice"
	"meterbook/billing/subscription"
	"meterbook/jobs/demo"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// The dates give the story its shortest and its longest months, and a month in UTC that has just begun or is ending.
func TestEachCustomerEndsAsItsSignInSays(t *testing.T) {
	for _, now := range []string{"2027-03-01T00:02:00Z", "2026-08-31T15:50:00Z"} {
		t.Run(now, func(t *testing.T) {
			t.Parallel()
			ctx := t.Context()
			s := &Shop{T: t, Ctx: ctx, Store: Must(store.Open(ctx, filepath.Join(t.TempDir(), "demo.db"), store.Options{Create: true, Disposable: true}))}
			defer func() { s.OK(s.Store.Close()) }()
			Must(demo.Seed(ctx, s.Store, Time(now), func(int) {}))
			s.Verify()
			checkProducts(s)
			checkStandings(s)
			checkSubscriptions(s)
			checkInvoices(s)
		})
	}
}

func checkProducts(s *Shop) {
	s.Want("the mistaken events", len(Must(s.Store.RejectedEvents(s.Ctx, "", billing.Paging{})).Items), "2")
	if d := Must(s.Store.Draft(s.Ctx, "schedulerx")); !d.Stored || len(draft.Misses(d.Book)) > 0 {
		s.T.Error("schedulerx has no draft that could be published")
	}
	if runs := Must(s.Store.Reratings(s.Ctx, "payments")); len(runs) != 1 || runs[0].FinishedAt.IsZero() {
		s.T.Errorf("the corrections of payments are %+v, want one that has finished", runs)
	}
}

func checkStandings(s *Shop) {
	for id, want := range map[billing.AccountID]string{
		"lumen": "false [no_funds]", "orbit": "false [over_budget]", "pinecone": "false [over_quota]",
		"pinecone-labs": "false []", "fernwood": "false []", "atlas": "true []", "tidepool": "false []",
		"harbor": "false []", "lanshan": "false []", "haixing": "false []",
		"qingtian": "false [expired]", "juniper": "true []", "kestrel": "true [overdue]",
	} {
		var causes []billing.Cause
		for _, r := range Must(s.Store.Resources(s.Ctx, accounting.ResourceFilter{Account: id, Live: true}, billing.Paging{})).Items {
			causes = append(causes, r.Causes()...)
		}
		a := Must(s.Store.Account(s.Ctx, id))
		s.Want(fmt.Sprintf("whether %s is overdue with %s, and why it is not served", id, a.Balance()), fmt.Sprint(a.IsOverdue(), causes), want)
	}
	s.Want("willow is open", Must(s.Store.Account(s.Ctx, "willow")).ClosedAt.IsZero(), "false")
}

func checkSubscriptions(s *Shop) {
	if sub := Must(s.Store.Subscription(s.Ctx, "routing-reserved")); sub.State != subscription.Active || sub.ExpiresAt.Sub(s.Now()) > 7*24*time.Hour {
		s.T.Errorf("routing-reserved is %s until %s, want it about to expire", sub.State, sub.ExpiresAt)
	}
	s.Want("pinecone-pro is in its trial", Must(s.Store.Subscription(s.Ctx, "pinecone-pro")).InTrial(s.Now()), "true")
	team := Must(s.Store.Subscription(s.Ctx, "fernwood-team"))
	s.Want("fernwood's seats, now and next", fmt.Sprint(team.Units, team.Scheduled.Units), "12 9")
}

func checkInvoices(s *Shop) {
	has := func(id billing.AccountID, is func(invoice.Invoice) bool) bool {
		return slices.ContainsFunc(Must(s.Store.Invoices(s.Ctx, id, billing.Paging{})).Items, is)
	}
	s.Want("willow has a credit note", has("willow", func(v invoice.Invoice) bool { return v.Kind() == invoice.KindCreditNote }), "true")
	// On a 31st, the invoice of the 1st has fallen due and the next is not issued yet.
	for status, want := range map[invoice.Status]bool{invoice.Paid: true, invoice.Overdue: true, invoice.Open: s.Now().UTC().Day() != 31} {
		s.Want("atlas has an invoice that is "+string(status), has("atlas", func(v invoice.Invoice) bool { return v.Status == status }), fmt.Sprint(want))
	}
}
