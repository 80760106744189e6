package system_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/auth"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

func listenToAll(s *Shop) webhook.EndpointID {
	return Must(s.Store.AddEndpoint(s.Ctx, "http://127.0.0.1:1/hooks", webhook.Types)).ID
}

func webhookLog(s *Shop, hooks webhook.EndpointID) []webhook.Delivery {
	_, log, err := s.Store.WebhookLog(s.Ctx, hooks, "", billing.Paging{Limit: billing.MaxPageSize})
	s.OK(err)
	return log.Items
}

// runOneMonth bills, sells and invoices through a month, and returns every number that the database then holds.
func runOneMonth(s *Shop, hooks webhook.EndpointID, subscription billing.SubscriptionID, until string) (numbers []string) {
	s.TopUp("acme", "1000")
	Work(s, "app", "", 5)
	Must(s.Store.Purchase(s.Ctx, accounting.Purchase{
		ID: subscription, Account: "acme", Product: "plain", Plan: "small", Units: 1, Months: 1,
	}))
	s.Advance(At(until))
	all := billing.Paging{Limit: billing.MaxPageSize}
	add := func(kind string, id any) { numbers = append(numbers, fmt.Sprint(kind, " ", id)) }
	for _, v := range Must(s.Store.Invoices(s.Ctx, "acme", all)).Items {
		add("invoice", v.ID)
	}
	for _, b := range s.Bills("acme") {
		add("bill", b.ID)
	}
	for _, o := range OrdersOf(s, "acme") {
		add("order", o.ID)
	}
	for _, e := range Must(s.Store.Ledger(s.Ctx, "acme", all)).Items {
		add("entry", e.ID)
	}
	for _, n := range s.Notices("acme") {
		add("notice", n.ID)
	}
	for _, line := range Must(s.Store.Audit(s.Ctx, system.AuditFilter{}, all)).Items {
		add("audit", line.ID)
	}
	for _, d := range webhookLog(s, hooks) {
		add("webhook", d.ID)
	}
	return numbers
}

func backUp(t *testing.T, s *Shop) string {
	file := filepath.Join(t.TempDir(), "backup.db")
	s.OK(store.Backup(s.Ctx, s.Location, file))
	return file
}

func restoreFrom(t *testing.T, backup string) *Shop {
	location := filepath.Join(t.TempDir(), "restored.db")
	Must(store.Restore(t.Context(), backup, location))
	s := Open(t, location, "")
	s.Event("app", "work", "", "{}") // The backup has the first event's id.
	return s
}

func plainSQLite(t *testing.T) *Shop {
	t.Parallel()
	s := SQLite(t, At("04-01"))
	Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
	s.Customer("acme", "USD", "0")
	s.Resource("app", "acme", "plain", "")
	return s
}

func TestTheSameBackupRestoredTwiceUsesNoNumberTwice(t *testing.T) {
	s := plainSQLite(t)
	hooks := listenToAll(s)
	kept := runOneMonth(s, hooks, "april", "05-02")
	backup := backUp(t, s)
	used := runOneMonth(s, hooks, "may", "06-02")
	for range 2 {
		restored, fresh := restoreFrom(t, backup), map[string]bool{}
		for _, number := range runOneMonth(restored, hooks, "may", "06-02") {
			if slices.Contains(kept, number) {
				continue
			}
			if slices.Contains(used, number) {
				t.Errorf("%s is used again", number)
			}
			used, fresh[number[:4]] = append(used, number), true
		}
		s.Want("kinds of new number", len(fresh), "7")
	}
}

func TestAfterRestoreMovesEveryNumberAndVerifyAcceptsOnlyThatGap(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		hooks := listenToAll(s)
		kept := runOneMonth(s, hooks, "april", "05-02")
		Must(s.Store.AfterRestore(s.Ctx))
		time.Sleep(2 * time.Millisecond)
		r := Must(s.Store.AfterRestore(s.Ctx))
		for _, number := range runOneMonth(s, hooks, "may", "07-02") {
			if !slices.Contains(kept, number) && len(number) < len("bill 1234567890123") {
				t.Errorf("%s is in the old range", number)
			}
		}
		s.Want("the first new invoice", Must(s.Store.Invoices(s.Ctx, "acme", billing.Paging{})).Items[1].ID,
			r.NextInvoice().String())
		s.Verify()

		s.Tampered = true
		s.OK(s.Exec(`DELETE FROM invoices WHERE id = 1`))
		if found := Must(s.Store.Verify(s.Ctx,
			nil)).Mismatches; !slices.Contains(found, fmt.Sprintf("the invoice before %v is missing", r.NextInvoice())) {
			t.Errorf("the backup's last invoice is gone, and verify says %q", found)
		}
	})
}

func TestARestoreSuspendsNobodyFor72HoursAndResendsNothing(t *testing.T) {
	s := plainSQLite(t)
	hooks := listenToAll(s)
	s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
	Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Threshold = Money("1") }))
	Work(s, "app", "", 500)
	s.Advance(At("04-03"))

	restored := restoreFrom(t, backUp(t, s))
	r := Must(restored.Store.LastRestore(s.Ctx))
	// The notice of the threshold is held, and that of the debt is dropped.
	s.Want("held mail and webhooks", []int64{r.HeldMessages, r.HeldWebhooks}, "[1 3]")
	s.Want("the last change", Local(r.LastChange), "04-02 01:00")
	s.Want("mail to send", len(Must(restored.Store.LeaseDeliveries(s.Ctx, notice.Email, 10))), "0")
	_, due, err := restored.Store.LeaseWebhook(s.Ctx, hooks)
	s.Want("a webhook to send", fmt.Sprint(due, err), "false <nil>")
	s.Want("audit", len(Must(restored.Store.Audit(s.Ctx, system.AuditFilter{Search: "database.restore"},
		billing.Paging{})).Items), "1")
	s.Want("the staff's alerts", NoticeLog(restored, ""), "04-03 00:00 restored")

	restored.Advance(At("04-07"))
	s.Want("notices", NoticesWithDeadlines(restored, notice.Overdue, notice.Suspended),
		"04-02 01:00 overdue 04-03 01:00, 04-06 00:00 overdue 04-07 00:00, 04-07 00:00 overdue, 04-07 00:00 suspended 04-17 00:00")

	again := Open(t, restored.Location, "")
	s.Want("after another start", Must(again.Store.LastRestore(s.Ctx)).NumberFloor, fmt.Sprint(r.NumberFloor))
}

func TestARestoreRevivesNoSessionOrLink(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		Must(s.Store.AddUser(s.Ctx, billing.User{Email: "admin@example.com", Role: billing.Owner}, FixturePassword))
		session := Must(s.Store.SignIn(s.Ctx, "admin@example.com", FixturePassword, "test")).Token
		_, _, err := s.Store.Invite(s.Ctx, auth.Invitation{Account: "acme", Email: "new@example.com", Role: billing.Viewer})
		s.OK(err)
		signedIn := func() bool {
			_, found, err := s.Store.SessionUser(s.Ctx, session)
			s.OK(err)
			return found
		}
		state := func() string { return fmt.Sprint(signedIn(), len(Must(s.Store.Team(s.Ctx, "acme")).Invitations)) }
		s.Want("signed in, and invitations", state(), "true 1")
		Must(s.Store.AfterRestore(s.Ctx))
		s.Want("after the restore", state(), "false 0")
	})
}

func TestASequenceDoesNotGoBackWhenOldWebhooksAreDeleted(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		next := func(hooks webhook.EndpointID, resource billing.ResourceID) webhook.DeliveryID {
			s.Resource(resource, "acme", "plain", "")
			return webhookLog(s, hooks)[0].ID
		}
		hooks := listenToAll(s)
		first := next(hooks, "a")
		s.Advance(At("05-15"))
		Must(s.Store.PruneWebhooks(s.Ctx))
		afterPruning := next(hooks, "b")
		s.OK(s.Store.RemoveEndpoint(s.Ctx, hooks))
		s.Want("sequences", []webhook.DeliveryID{first, afterPruning, next(listenToAll(s), "c")}, "[1 2 3]")
	})
}

func TestACopyToPostgresKeepsTheNumbersOfARestore(t *testing.T) {
	location := PostgresURL(t)
	from := restoreFrom(t, backUp(t, plainSQLite(t)))
	empty := Must(store.Open(from.Ctx, location, store.Options{}))
	Must(from.Store.Copy(from.Ctx, empty, func(int) {}))
	from.OK(empty.Close())

	to := Open(t, location, "")
	to.TopUp("acme", "720")
	floor := Must(to.Store.LastRestore(to.Ctx)).NumberFloor
	to.Want("the first order", int64(Buy(to, "acme", "plain", "small", 1).ID), fmt.Sprint(floor+1))
}
