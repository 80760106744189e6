package notice_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
)

func about(kind notice.Kind, product billing.ProductID, resources ...billing.ResourceID) notice.Notice {
	n := notice.Notice{Kind: kind, Facts: notice.Facts{Product: product}}
	for _, id := range resources {
		n.Facts.Name(id)
	}
	return n
}

func of(kind notice.Kind, subscription billing.SubscriptionID) notice.Notice {
	return notice.Notice{Kind: kind, Facts: notice.Facts{Subscription: subscription}}
}

func TestOnlyWhatIsNoLongerTrueIsSuperseded(t *testing.T) {
	then := func(later ...notice.Notice) notice.Since { return notice.Since{Later: later, Overdue: true} }
	suspended, warning := about(notice.Suspended, "api", "a", "b"), about(notice.ReleaseWarning, "api", "a")
	blocked, resumed := about(notice.Blocked, "api", "a"), about(notice.Resumed, "api", "a")
	stillBlocked := resumed
	stillBlocked.Facts.OtherHolds = true
	quota := func(meter billing.MeterID) notice.Notice {
		return notice.Notice{Kind: notice.QuotaReached, Facts: notice.Facts{Product: "api", Meter: meter}}
	}
	for name, c := range map[string]struct {
		notice notice.Notice
		since  notice.Since
		want   bool
	}{
		"nothing has happened":           {suspended, then(), false},
		"both are resumed":               {suspended, then(about(notice.Resumed, "api", "a", "b")), true},
		"one is resumed":                 {suspended, then(about(notice.Resumed, "api", "a", "c")), false},
		"one is resumed, one released":   {suspended, then(about(notice.Resumed, "api", "a"), about(notice.Released, "api", "b")), true},
		"suspended again":                {about(notice.Resumed, "api", "a"), then(suspended), true},
		"blocked, then unblocked":        {blocked, then(about(notice.Unblocked, "api", "a")), true},
		"another is unblocked":           {blocked, then(about(notice.Unblocked, "api", "b")), false},
		"blocked, then resumed":          {blocked, then(resumed), true},
		"resumed, but still blocked":     {blocked, then(stillBlocked), false},
		"resumed, then blocked":          {resumed, then(blocked), true},
		"unblocked, then blocked again":  {about(notice.Unblocked, "api", "a"), then(blocked), true},
		"more of a quota is used":        {quota("runs"), then(quota("runs")), true},
		"more of another quota is":       {quota("runs"), then(quota("seats")), false},
		"a warning that is waited for":   {warning, notice.Since{Awaited: true, Later: []notice.Notice{warning}}, false},
		"a warning that was withdrawn":   {warning, then(), true},
		"still overdue":                  {about(notice.Overdue, ""), then(), false},
		"paid without a notice":          {about(notice.Overdue, ""), notice.Since{}, true},
		"the subscription is renewed":    {of(notice.RenewalFailed, "s"), then(of(notice.Renewed, "s")), true},
		"another subscription is":        {of(notice.RenewalFailed, "s"), then(of(notice.Renewed, "t")), false},
		"a receipt, followed by another": {about(notice.PaymentReceived, ""), then(about(notice.PaymentReceived, "")), false},
	} {
		if got := c.notice.IsSuperseded(c.since); got != c.want {
			t.Errorf("%s: superseded is %t", name, got)
		}
	}
}
