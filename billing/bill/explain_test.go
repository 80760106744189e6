package bill_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/rating"
)

func TestARecordIsOnlyOnABillThatRatedIt(t *testing.T) {
	on := bill.Bill{Summary: bill.Summary{ID: 7, Account: "acme"}, Basis: bill.Basis{Event: 5}}
	app := rating.Resource{ID: "app", History: billing.History{{Plan: "payg", State: billing.Active}}}
	for _, c := range []struct {
		name string
		seq  billing.EventSeq
		kind billing.EventType
		want billing.BillID
	}{
		{"rated", 5, "request", 7},
		{"came later", 6, "request", 0},
		{"unreadable", 5, "unknown", 0},
	} {
		r := bill.Explain(starter, on, app, billing.Record{Seq: c.seq, Event: billing.Event{Type: c.kind, Subject: "app"}})
		if r.Bill != c.want || r.Account != "acme" {
			t.Errorf("%s: got the bill %d of %q, want %d", c.name, r.Bill, r.Account, c.want)
		}
	}
}
