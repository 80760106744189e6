package notice_test

import (
	"testing"
	"time"

	"meterbook/billing/notice"
)

func TestTheNextAttemptHasJitterAndHonoursRetryAfter(t *testing.T) {
	asks := func(wait time.Duration) error { return &notice.Rejection{Err: errDown, RetryAfter: wait} }
	for name, c := range map[string]struct {
		failure error
		jitter  float64
		want    time.Duration
	}{
		"no jitter":           {errDown, 0, 60 * time.Second},
		"half the jitter":     {errDown, 0.5, 57 * time.Second},
		"all the jitter":      {errDown, 1, 54 * time.Second},
		"a longer wait asked": {asks(time.Hour), 1, time.Hour},
		"a shorter one":       {asks(time.Second), 0, 60 * time.Second},
		"a year":              {asks(365 * 24 * time.Hour), 0, 24 * time.Hour},
	} {
		p := notice.Progress{Attempts: 1}
		p.RecordAttempt(c.failure, friday, c.jitter)
		if got := p.NextAt.Sub(friday); got != c.want {
			t.Errorf("%s: waits %s, want %s", name, got, c.want)
		}
	}
}

func TestAnEarlyAttemptUsesUpNoRetry(t *testing.T) {
	due := friday.Add(time.Hour)
	d := notice.Delivery{Progress: notice.Progress{State: notice.Pending, Attempts: 4, NextAt: due}}
	d.Attempted(errDown, friday, 0)
	if d.Attempts != 4 || !d.NextAt.Equal(due) {
		t.Errorf("after a failure that may pass: %+v", d.Progress)
	}
	d.Attempted(&notice.Rejection{Err: errDown, Permanent: true}, friday, 0)
	if d.State != notice.Failed || !d.NextAt.IsZero() {
		t.Errorf("after a permanent one: %+v", d.Progress)
	}
}

func TestAReceiptIsAskedForUntilThreeDaysHavePassed(t *testing.T) {
	var d notice.Delivery
	d.Accept("SM1", friday)
	now := friday
	for asked := 0; d.State == notice.Accepted && asked < 100; asked++ {
		now = d.NextAt
		d.Confirm(notice.Receipt{}, now)
	}
	if hours := int(now.Sub(friday).Hours()); d.State != notice.Failed || !d.SentAt.IsZero() || hours != 72 {
		t.Errorf("after %d hours: %+v", hours, d.Progress)
	}
}
