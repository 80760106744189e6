package invoice_test

import (
	"encoding/json"
	"testing"
	"time"
	_ "time/tzdata"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
)

func zone(t *testing.T, name string) *time.Location {
	t.Helper()
	location, err := time.LoadLocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return location
}

func date(month time.Month, day int) time.Time {
	return time.Date(2026, month, day, 0, 0, 0, 0, time.UTC)
}

func TestTheNextInvoiceStartsWhereTheLastEnded(t *testing.T) {
	march := invoice.Invoice{Period: calendar.Period{Start: date(3, 1), End: date(4, 1)}}
	for name, c := range map[string]struct {
		previous  invoice.Invoice
		firstItem time.Time
		zone      string
		want      string // In UTC.
	}{
		"the first invoice":         {invoice.Invoice{}, date(4, 20), "UTC", "04-01 00h to 05-01 00h"},
		"the first, in its zone":    {invoice.Invoice{}, date(4, 20), "Asia/Shanghai", "03-31 16h to 04-30 16h"},
		"the following month":       {march, date(4, 1), "UTC", "04-01 00h to 05-01 00h"},
		"empty months are skipped":  {march, date(7, 31), "UTC", "07-01 00h to 08-01 00h"},
		"an item dated in the past": {march, date(3, 30), "UTC", "04-01 00h to 05-01 00h"},
		"a zone further east":       {march, date(4, 1), "Asia/Shanghai", "04-01 00h to 04-30 16h"},
		"a zone further west":       {march, date(4, 1), "America/New_York", "04-01 00h to 05-01 04h"},
		"a new zone after a gap":    {march, date(6, 15), "America/New_York", "06-01 04h to 07-01 04h"},
	} {
		p := c.previous.NextPeriod(c.firstItem, zone(t, c.zone))
		if got := p.Start.UTC().Format("01-02 15h") + " to " + p.End.UTC().Format("01-02 15h"); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestAnInvoiceNamesTheSameMonthInEveryZone(t *testing.T) {
	zones := []string{"Pacific/Kiritimati", "UTC", "Etc/GMT+12"} // From 14 hours ahead to 12 behind.
	for _, billedIn := range zones {
		v := invoice.Invoice{Zone: billedIn, Period: calendar.Month.At(date(2, 15), zone(t, billedIn))}
		if got := v.Location().String(); got != billedIn {
			t.Errorf("the zone %s is loaded as %s", billedIn, got)
		}
		for _, readIn := range zones {
			if got := v.Month().In(zone(t, readIn)).Month(); got != time.February {
				t.Errorf("February in %s is %s in %s", billedIn, got, readIn)
			}
		}
	}
	if got := (invoice.Invoice{Zone: "Nowhere/Gone"}).Location(); got != time.UTC {
		t.Errorf("an unknown zone is %s, want UTC", got)
	}
}

func TestThePartiesAreStoredUnderFixedNames(t *testing.T) {
	account := billing.Account{ID: "acme", Name: "Acme", Address: "1 Main St", TaxID: "T1", Email: "ap@example.com"}
	got, err := json.Marshal(invoice.Between(billing.Seller{Name: "Cloud"}, account))
	want := `{"seller":{"name":"Cloud"},` +
		`"buyer":{"name":"Acme","address":"1 Main St","tax_id":"T1","email":"ap@example.com"}}`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}
