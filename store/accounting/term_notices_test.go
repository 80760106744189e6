package accounting_test

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/notice"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestATrialThatRenewsIsRemindedOfBeforeItsFirstCharge(t *testing.T) {
	// The trial ends on 15 April, and is first charged for on the 12th.
	for reminders, want := range map[string]string{
		"[-7, -5, -2]": "04-08 09:00 expiry_reminder, 04-10 09:00 expiry_reminder, 04-12 09:00 renewed",
		"[-2]":         "04-09 09:00 expiry_reminder, 04-12 09:00 renewed",
	} {
		s := saas{SQLite(t, At("04-01"))}
		text := strings.Replace(saasBook, "reminders: [-2]", `at: "09:00", reminders: `+reminders, 1)
		Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(text))), time.Time{}))
		s.Customer("acme", "USD", "1000")
		trial := saasPurchase("s", "pro", 1)
		trial.Trial, trial.Auto = true, true
		Must(s.Store.Purchase(s.Ctx, trial))
		s.Advance(At("05-11")) // The paid term's reminder days pass too.
		s.Want("the notices", NoticeLog(s.Shop, "acme", notice.ExpiryReminder, notice.Renewed), want)
		facts := s.lastNotice(notice.ExpiryReminder)
		s.Want("the charge", []any{facts.AutoRenews, facts.Amount, Local(facts.Deadline)}, "[true 20 04-12 09:00]")
	}
}

func TestTheNoticeOfACancellationHasItsRefund(t *testing.T) {
	EachPlain(t, "720", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Advance(At("04-11"))
		order := Cancel(s, "acme")
		facts := s.Notices("acme", notice.Expired)[0].Facts
		s.Want("20 of 30 days", []any{facts.Cancelled, facts.Amount, facts.Order == order.ID}, "[true 480 true]")
	})
}
