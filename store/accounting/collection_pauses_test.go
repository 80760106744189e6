package accounting_test

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

func pauseUntil(s *Shop, account billing.AccountID, until string) overdue.PauseEffect {
	return Must(s.Store.PauseCollections(s.Ctx, accounting.PauseRequest{
		Account: account, Until: Time(At(until)), Reason: "a disputed bill",
	}))
}

func TestAPauseHoldsBackTheSuspensionAndItsMailButNotTheBills(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		s.Customer("other", "USD", "0")
		s.Resource("other", "other", "plain", "rented")
		Work(s, "app", "", 500)
		s.Advance(At("04-02 12:00"))

		request := accounting.PauseRequest{Account: "acme", Until: Time(At("04-10"))}
		s.Unchanged(func() {
			e := Must(s.Store.PreviewPause(s.Ctx, request))
			s.Want("the preview",
				fmt.Sprint(e.OverdueAccounts, " ", Local(e.Before.SuspendAt), " ",
					Local(e.After.SuspendAt)), "1 04-03 01:00 04-11 00:00")
			s.Want("without a reason", Failure(s.Store.PauseCollections(s.Ctx, request)), "reason is missing")
		})
		pauseUntil(s, "acme", "04-10")
		s.Want("mail still queued, which is the other's", len(Must(s.Store.LeaseDeliveries(s.Ctx, notice.Email, 10))), "1")
		s.Want("a deadline on the banner", !Must(s.Store.AccountStatus(s.Ctx, "acme")).SuspendAt.IsZero(), "false")
		s.WantRefusal(Failure(s.Store.RemindDebtor(s.Ctx, "acme", "")), overdue.CollectionsPaused)

		Work(s, "app", "", 7)
		s.Advance(At("04-09"))
		s.WantBalance("acme", "-507")
		s.WantState("app", billing.Active)
		s.WantState("other", billing.Suspended)
		s.Advance(At("04-11"))
		s.Want("notices", NoticesWithDeadlines(s),
			"04-02 01:00 overdue 04-03 01:00, 04-10 00:00 overdue 04-11 00:00, 04-11 00:00 overdue, 04-11 00:00 suspended 04-21 00:00")
	})
}

func TestAPauseOfEveryAccountWithdrawsAWarnedReleaseAndCanEndEarly(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		owe500(s)
		s.Advance(At("04-12 12:00"))
		e := pauseUntil(s, "", "06-01")
		s.Want("overdue, suspended, releases", []int64{e.OverdueAccounts, e.Suspended, e.Releases}, "[1 1 1]")
		s.Want("a date before any job has run", !Must(s.Store.Resource(s.Ctx, "app")).Release.At.IsZero(), "false")
		s.Advance(At("04-20"))
		s.WantState("app", billing.Suspended)

		s.WantRefusal(Failure(s.Store.ResumeCollections(s.Ctx, "acme", "")), overdue.NotPaused)
		Must(s.Store.ResumeCollections(s.Ctx, "", "resolved"))
		s.Want("pauses", len(Must(s.Store.CollectionPauses(s.Ctx))), "0")
		s.Advance(At("05-01"))
		s.Want("notices", NoticesWithDeadlines(s, notice.Suspended, notice.ReleaseWarning, notice.Released),
			"04-03 01:00 suspended 04-13 01:00, 04-12 01:00 release_warning 04-13 01:00, "+
				"04-20 00:00 suspended 04-30 00:00, 04-29 00:00 release_warning 04-30 00:00, 04-30 00:00 released")
		var log []string
		for _, line := range Must(s.Store.Audit(s.Ctx, system.AuditFilter{Search: "collections"}, billing.Paging{})).Items {
			log = append(log, fmt.Sprint(line.Action, " ", line.Detail))
		}
		s.Want("audit", log, "[collections.pause until 2026-05-31T16:00:00Z: a disputed bill collections.resume resolved]")
	})
}

func TestTheLaterOfTwoPausesCountsAndItsNoticeIsNeverBackdated(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		pauseUntil(s, "", "04-05")
		pauseUntil(s, "acme", "04-10")
		Work(s, "app", "", 500)
		s.Advance(At("04-09"))
		s.Want("overdue, and told so", fmt.Sprint(s.Account("acme").IsOverdue(), len(s.Notices("acme"))), "true 0")
		s.Skip(At("04-15"))
		s.Want("after an outage", NoticesWithDeadlines(s), "04-15 00:00 overdue 04-16 00:00")
	})
}

func TestASubscriptionThatEndsInAPauseGetsADaysNoticeAfterIt(t *testing.T) {
	EachPlain(t, "720", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Resource("desk", "acme", "plain", "small")
		pauseUntil(s, "", "05-20")
		s.Advance(At("05-20 23:00"))
		s.WantState("desk", billing.Active)
		s.Advance(At("05-22"))
		s.Want("notices", NoticesWithDeadlines(s),
			"04-28 08:00 expiry_reminder, 05-01 00:00 expired, 05-20 00:00 expired 05-21 00:00, 05-21 00:00 suspended 05-31 00:00")
	})
}

func TestPayingInAPauseResumesAtOnce(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		owe500(s)
		pauseUntil(s, "acme", "04-10")
		s.TopUp("acme", "500")
		s.WantState("app", billing.Active)
		s.Advance(At("04-20"))
		s.Want("notices of debt", NoticeLog(s, "acme", notice.Overdue), "04-02 01:00 overdue, 04-03 01:00 overdue")
	})
}

func TestAPauseNeedsAnAccountThatExistsAndAnEndWithinAYear(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		for want, r := range map[billing.Code]accounting.PauseRequest{
			billing.NotFound: {Account: "nobody", Until: Time(At("04-10")), Reason: "r"},
			billing.Invalid:  {Until: s.Now().AddDate(0, 0, 367), Reason: "r"},
		} {
			s.Unchanged(func() {
				s.Want("the error", billing.CodeOf(Failure(s.Store.PauseCollections(s.Ctx, r))),
					string(want))
			})
		}
		customer := store.As(s.Ctx, store.Actor{Name: "owner", Account: "acme"})
		s.Unchanged(func() {
			if Failure(s.Store.PauseCollections(customer, accounting.PauseRequest{
				Account: "acme", Until: Time(At("04-10")), Reason: "r",
			})) == nil {
				t.Error("a customer has paused their own collections")
			}
		})
	})
}

func TestAPauseOnPaymentTermsHoldsBackTheReminderAndRestartsTheDeadlines(t *testing.T) {
	eachOnTerms(t, 10, func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 1000)
		s.Advance(At("06-07"))
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		s.Advance(At("06-08"))
		pauseUntil(s, "acme", "06-15")
		s.Want("mail still queued", len(Must(s.Store.LeaseDeliveries(s.Ctx, notice.Email, 10))), "0")
		s.Advance(At("06-14"))
		wantDue(s, "overdue 1000", "1000")
		s.WantState("app", billing.Active)
		s.Advance(At("06-15 12:00"))
		s.Want("notices", NoticesWithDeadlines(s, balanceNotices...), "06-08 00:00 invoice_due, 06-15 00:00 overdue 06-16 00:00")
	})
}
