package notice_test

import (
	"encoding/json"
	"errors"
	"strconv"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/notice"
)

var (
	friday  = time.Date(2026, 4, 3, 18, 0, 0, 0, time.UTC)
	errDown = errors.New("connection refused")
)

func TestRetriesSlowDownOutlastAWeekendAndEnd(t *testing.T) {
	d, now, wait := notice.Delivery{}, friday, time.Duration(0)
	for d.RecordAttempt(errDown, now, 0); d.State == notice.Pending && d.Attempts < 100; d.RecordAttempt(errDown, now, 0) {
		if d.NextAt.Sub(now) <= wait {
			t.Fatalf("attempt %d waits %s after %s", d.Attempts, d.NextAt.Sub(now), wait)
		}
		wait, now = d.NextAt.Sub(now), d.NextAt
	}
	if d.State != notice.Failed || !d.NextAt.IsZero() || d.Error != errDown.Error() || now.Sub(friday) < 72*time.Hour {
		t.Errorf("it ends at %s as %+v", now, d)
	}
}

func TestASuccessEndsTheRetries(t *testing.T) {
	var d notice.Delivery
	d.RecordAttempt(errDown, friday, 0)
	then := d.NextAt
	d.RecordAttempt(nil, then, 0)
	if d.State != notice.Sent || !d.SentAt.Equal(then) || !d.NextAt.IsZero() || d.Error != "" || d.Attempts != 2 {
		t.Errorf("got %+v", d)
	}
}

func TestANoticeNamesAFewResourcesAndCountsAll(t *testing.T) {
	var f notice.Facts
	for i := range 5000 {
		f.Name(billing.ResourceID(strconv.Itoa(i)))
	}
	if f.Count != 5000 || len(f.Resources) != 10 || f.Resources[0] != "0" {
		t.Errorf("got %d: %v", f.Count, f.Resources)
	}
}

func TestFactsAreStoredWithoutFloatsOrBlanks(t *testing.T) {
	const want = `{"currency":"CNY","balance":"-0.5","deadline":"2026-04-03T18:00:00Z"}`
	got, err := json.Marshal(notice.Facts{Currency: "CNY", Balance: -money.Unit / 2, Deadline: friday})
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}
