package accounting_test

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/views/locale"
	"meterbook/views/words"
)

// noticeTexts returns the English text of acme's notices.
func noticeTexts(s *Shop, kinds ...notice.Kind) (text string) {
	for _, n := range s.Notices("acme", kinds...) {
		m := words.Notice(locale.New(billing.English, "", time.UTC), Must(s.Store.Status(s.Ctx)).Catalog, n)
		text += m.Title + ": " + m.Body + "\n"
	}
	return text
}

func TestAShorterPolicyLeavesAnAnnouncedSuspensionAlone(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("24h", "30d"), Time(At("04-02"))))
		Must(s.Store.Publish(s.Ctx, Plain("24h", "3d"), Time(At("04-10"))))
		Work(s, "app", "", 500)
		s.Advance(At("04-20"))
		for _, n := range s.Notices("acme", notice.Overdue) {
			s.Want("the deadline told on "+Local(n.At), Local(n.Facts.Deadline), "05-02 01:00")
		}
		s.Want("on the banner", Local(Must(s.Store.AccountStatus(s.Ctx, "acme")).SuspendAt), "05-02 01:00")
		s.Advance(At("05-03"))
		s.Want("suspension", NoticesWithDeadlines(s, notice.Suspended), "05-02 01:00 suspended 05-12 01:00")
	})
}

func TestAShorterPolicyLeavesAnnouncedReleasesAlone(t *testing.T) {
	EachPlain(t, "720", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Resource("desk", "acme", "plain", "small")
		s.Advance(At("04-29"))
		Work(s, "app", "", 500)
		s.Advance(At("05-02"))
		Must(s.Store.Publish(s.Ctx, Plain("10d", "1d"), time.Time{}))
		s.Advance(At("05-12"))
		s.Want("for expiry, and for debt", NoticeLog(s, "acme", notice.Released),
			"05-11 00:00 released, 05-11 01:00 released")
	})
}

func TestALongerPolicyIsAnnouncedOnceItIsPublished(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		owe500(s)
		Must(s.Store.Publish(s.Ctx, Plain("10d", "20d"), Time(At("04-13"))))
		s.Advance(At("04-03 02:00"))
		s.Want("on the banner", Local(Must(s.Store.AccountStatus(s.Ctx, "acme")).ReleaseAt), "04-23 01:00")
		s.Advance(At("04-24"))
		s.Want("notices", NoticesWithDeadlines(s, notice.ReleaseWarning, notice.Released),
			"04-22 01:00 release_warning 04-23 01:00, 04-23 01:00 released")
	})
}

func TestAWaitThatAVersionIntroducesRunsFromThatVersionAndIsAnnounced(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("overdue: {suspend_after: 24h, release_after: 10d}", ""), time.Time{}))
		Work(s, "app", "", 500)
		s.Advance(At("04-17 12:00"))
		Must(s.Store.Publish(s.Ctx, Plain("24h, release_after: 10d", "24h"), time.Time{}))
		s.Advance(At("04-20 12:00"))
		Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
		s.Advance(At("04-21"))
		_, since, _ := strings.Cut(NoticesWithDeadlines(s), "04-16 01:00 overdue, ")
		s.Want("notices", since,
			"04-17 12:00 overdue 04-19 00:00, 04-19 00:00 suspended, 04-20 12:00 suspended 05-01 00:00")
	})
}

func TestLeavingAPaidTermDoesNotBringTheReleaseForward(t *testing.T) {
	EachPlain(t, "720", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Resource("desk", "acme", "plain", "small")
		owe500(s)
		s.Want("after the move", Local(Must(s.Store.ChangeResource(s.Ctx, "desk", "payg", nil)).Release.At), "05-11 00:00")
		s.Advance(At("05-10 23:00"))
		s.WantState("desk", billing.Suspended)
		s.Advance(At("05-11"))
		s.WantState("desk", billing.Released)
	})
}

func TestAnOldSubscriptionEndsQuietlyWhileAnotherCovers(t *testing.T) {
	EachPlain(t, "1440", func(t *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Resource("desk", "acme", "plain", "small")
		s.Advance(At("04-20"))
		Must(s.Store.Purchase(s.Ctx, accounting.Purchase{
			ID: "next", Account: "acme", Product: "plain", Plan: "small", Units: 1, Months: 1,
		}))
		s.Advance(At("05-12"))
		s.Want("notices", NoticesWithDeadlines(s), "04-28 08:00 expiry_reminder, 05-01 00:00 expired, 05-11 00:00 released")
		for _, threat := range []string{"suspend", "lost", "keep its resources", "keep using", "harges have stopped"} {
			if text := noticeTexts(s); strings.Contains(text, threat) {
				t.Errorf("they say %q:\n%s", threat, text)
			}
		}
		s.WantState("desk", billing.Active)
	})
}

func TestASecondHoldDoesNotPromiseThatOneRemedyResumes(t *testing.T) {
	EachPlain(t, "720", func(t *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Resource("desk", "acme", "plain", "small")
		owe500(s)
		s.Advance(At("05-10"))
		text := noticeTexts(s, notice.Suspended, notice.ReleaseWarning)
		if strings.Count(text, "to resume at once") != 1 || !strings.Contains(text, "clear the debt and renew") {
			t.Errorf("only the first suspension can be ended by paying:\n%s", text)
		}
	})
}

func TestRemindersOfASmallDebtEnd(t *testing.T) {
	EachPlain(t, "0.99", func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 1)
		s.Advance(At("12-31"))
		reminders := s.Notices("acme", notice.Overdue)
		// Released on 13 April, so none from 12 July: eight days running, then 13 weeks.
		s.Want("how many", len(reminders), "21")
		s.Want("the last", Local(reminders[len(reminders)-1].At), "07-09 01:00")
	})
}
