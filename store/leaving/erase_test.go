package leaving_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/webhook"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/auth"
	"meterbook/store/db"
	"meterbook/store/internal/erasure"
	. "meterbook/store/internal/scenario"
	"meterbook/store/leaving"
	. "meterbook/store/storetest"
)

// query reads past the store, and returns each row's columns as text.
func query(s *Shop, sqlite, postgres string) (all [][]string) {
	driver, location, text := "sqlite", "file:"+s.Location+"?_pragma=busy_timeout(30000)", sqlite
	if db.IsPostgres(s.Location) {
		driver, location, text = "pgx", s.Location, postgres
	}
	database := Must(sql.Open(driver, location))
	defer func() { s.OK(database.Close()) }()
	rows, err := database.QueryContext(s.Ctx, text)
	s.OK(err)
	defer func() { s.OK(errors.Join(rows.Err(), rows.Close())) }()
	for rows.Next() {
		row := make([]string, len(Must(rows.Columns())))
		targets := make([]any, len(row))
		for i := range targets {
			targets[i] = new(sql.NullString)
		}
		s.OK(rows.Scan(targets...))
		for i := range row {
			row[i] = targets[i].(*sql.NullString).String
		}
		all = append(all, row)
	}
	return all
}

// columns returns each table and column of the database.
func columns(s *Shop) [][]string {
	return query(s,
		`SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'`,
		`SELECT table_name::text, column_name::text FROM information_schema.columns
			WHERE table_schema = 'public' AND table_name IN (SELECT tablename FROM pg_tables)`)
}

// places returns the columns, as table.column, in which some row has one of some lower-case texts.
func places(s *Shop, texts ...string) []string {
	var tests []string
	for _, c := range columns(s) {
		tests = append(tests, fmt.Sprintf(
			`SELECT '%s.%s' AS place, LOWER(CAST("%[2]s" AS TEXT)) AS content FROM %[1]s`, c[0], c[1]))
	}
	var found []string
	for some := range slices.Chunk(tests, 400) {
		all := strings.Join(some, " UNION ALL ")
		for _, row := range query(s, all, all) {
			if slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(row[1], text) }) {
				found = append(found, row[0])
			}
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func TestEveryTableWithAnAccountColumnIsKnownToErasureAndDeletion(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		var tables []string
		for _, c := range columns(s) {
			// A re-rating's cursor only orders accounts, and need not name one that exists.
			if strings.Contains(c[1], "account") && c[1] != "after_account" {
				tables = append(tables, c[0])
			}
		}
		slices.Sort(tables)
		s.Want("the tables in store/internal/erasure/tables.go", slices.Sorted(slices.Values(erasure.Tables())),
			fmt.Sprint(slices.Compact(tables)))
	})
}

func sendMail(s *Shop) {
	for leased := true; leased; {
		due := Must(s.Store.LeaseDeliveries(s.Ctx, notice.Email, 100))
		for _, d := range due {
			s.OK(s.Store.RecordDeliveryAttempt(s.Ctx, d, nil))
		}
		leased = len(due) > 0
	}
}

// useEverything leaves an account c1 with nothing running, whose people are all over the database. Whatever names
// them has "quill". What has "quillon" is on no invoice.
func useEverything(s *Shop) {
	startMail(s)
	staff := store.As(s.Ctx, store.Actor{Name: "staff@example.com"})
	own := store.As(s.Ctx, store.Actor{Name: "ada@quill.example", Account: "c1"})
	Must(s.Store.AddEndpoint(s.Ctx, "https://service.example/hooks", webhook.Types))
	Must(s.Store.CreateAccount(staff, accounting.NewAccount{
		ID: "c1", Name: "Ada Quillon", Email: "old@quillon.example", Currency: "USD", Address: "1 Quillon Lane\nLeeds",
	}))
	Must(s.Store.EditAccount(staff, "c1", func(a *billing.Account) {
		a.Name, a.Email, a.Address, a.TaxID = "Ada Quill", "ada@quill.example", "2 Quill Road\nLeeds", "QUILL123"
	}))
	Must(s.Store.AddUser(s.Ctx, billing.User{Account: "c1", Email: "ada@quill.example", Role: billing.Owner}, OnePassword))
	Must(s.Store.SignIn(s.Ctx, "ada@quill.example", OnePassword, "test"))
	_ = Failure(s.Store.SignIn(s.Ctx, "ada@quill.example", "a wrong password", "test"))
	left := Must(Accept(s, Invite(s, auth.Invitation{Account: "c1", Email: "left@quillon.example", Role: billing.Viewer}),
		OtherPassword))
	s.OK(s.Store.RemoveUser(own, "c1", left.User.ID))
	Invite(s, auth.Invitation{Account: "c1", Email: "guest@quillon.example", Role: billing.Viewer})
	link, _, err := s.Store.CreatePortalLink(s.Ctx, auth.NewPortalLink{Account: "c1", Email: "link@quillon.example"})
	s.OK(err)
	Must(s.Store.FollowPortalLink(s.Ctx, link))
	s.OK(s.Store.RequestLink(s.Ctx, billing.ResetLink, "ada@quill.example", billing.English, "test"))
	s.OK(s.Store.AddChannel(own, notice.Target{
		Account: "c1", Channel: "slack", Name: "Quillon's phone", Address: "https://hooks.slack.com/services/quillon",
		Kinds: []notice.Kind{notice.Released},
	}))

	s.OK(s.Store.ConnectStripe(s.Ctx, payment.Settings{Key: "sk_test_1"}))
	p := Must(s.Store.OpenCheckout(own, accounting.Checkout{Account: "c1", Amount: Money("10"), Consent: true, Key: "quillon"}))
	Must(s.Store.RecordPayment(s.Ctx, p.ID, payment.Outcome{
		State: payment.Succeeded, Amount: Money("10"), Currency: "USD",
		Card: payment.Instrument{Source: payment.Source{Customer: "cus_1", Method: "pm_1"}, Brand: "visa", Last4: "4242"},
	}))
	Must(s.Store.TopUp(staff, accounting.TopUp{
		Account: "c1", Amount: Money("5"), Note: "wire from A. Quillon", Key: "top-up for ada@quill.example",
	}))
	Must(s.Store.CreateResource(staff, accounting.NewResource{ID: "r1", Name: "Quillon's", Account: "c1", Product: "plain"}))
	Work(s, "r1", "", 7)
	wrong := Work(s, "r1", "", 9)
	s.OK(s.Store.VoidEvent(staff, wrong.Source, wrong.ID, "Ms Quillon rang"))
	Ingest(s, s.Event("r1", "work", "", `{"units": "Quillon"}`), s.Event("ada@quill.example", "work", "", `{"units": 1}`))
	Must(s.Store.ReleaseResource(own, "r1"))
	s.Advance(At("04-03"))
	Must(s.Store.Correct(staff, accounting.Correction{Bill: s.Bills("c1")[0].ID, Amount: Money("-1"), Reason: "for Quillon"}))
	for _, account := range []billing.AccountID{"c1", ""} {
		Must(s.Store.PauseCollections(staff,
			accounting.PauseRequest{Account: account, Until: Time(At("04-20")), Reason: "Ada Quillon disputes it"}))
	}
	// Neither of these can be brought about at will.
	s.OK(s.Exec(`INSERT INTO notices (id, kind, at, facts) VALUES (9000, 'settlement_failed', 1,
		'{"account":"c1","detail":"550 \u003cada@quill.example\u003e is unknown"}')`))
	s.OK(s.Exec(`INSERT INTO job_runs (job, at, took, done, failed, error, asker)
		VALUES ('mail', 1, 1, 0, TRUE, 'mail to left@quillon.example: refused', '')`))
	typo := Must(s.Store.TopUp(staff, accounting.TopUp{Account: "c1", Amount: Money("1720")}))
	Must(s.Store.Reverse(staff, accounting.Reversal{Account: "c1", Entry: typo.ID, Amount: new(Money("1000")), Reason: "Quillon's"}))
	order := Buy(s, "c1", "plain", "small", 1)
	Must(s.Store.CorrectOrder(staff, accounting.OrderCorrection{Order: order.ID, Amount: Money("-20"), Reason: "Quillon's"}))
	Cancel(s, "c1")
	payOut(s, "c1", s.Account("c1").Cash.String())
}

func TestAfterErasureThePersonIsOnlyOnInvoices(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		useEverything(s)
		before := places(s, "quill")
		for _, place := range strings.Fields(`accounts.address accounts.card accounts.email accounts.name accounts.tax_id
			audit.actor audit.detail audit.subject bills.reason channels.address channels.name collection_pauses.reason
			deliveries.address entries.note idempotency_keys.name job_runs.error links.email notices.facts orders.working payments.consent
			refusals.reason refusals.subject resources.name tokens.link_email users.email voids.reason webhooks.payload`) {
			if !slices.Contains(before, place) {
				t.Errorf("the test puts nothing into %s", place)
			}
		}
		r := leaving.Request{Account: "c1", Reason: "Ada Quill asked, from ada@quill.example"}
		s.WantRefusal(Failure(s.Store.EraseAccount(s.Ctx, r)), closure.NotClosed)
		Must(s.Store.CloseAccount(s.Ctx, r))
		s.WantRefusal(Failure(s.Store.EraseAccount(s.Ctx, r)), closure.MailPending)
		sendMail(s)
		invoice := fmt.Sprint(Must(s.Store.Invoice(s.Ctx, 1)).Invoice)
		s.Unchanged(func() {
			records := Must(s.Store.EraseAccount(s.Ctx, leaving.Request{Account: "c1", Preview: true})).Records
			s.Want("users, notes and invoices", []int64{records.Users, records.Notes, records.Invoices}, "[1 4 1]")
		})

		erased := Must(s.Store.EraseAccount(s.Ctx, r))
		s.Want("where the person is", places(s, "quill"), "[invoices.parties]")
		s.Want("the invoice", Must(s.Store.Invoice(s.Ctx, 1)).Invoice, invoice)
		s.Want("the staff in the audit log", places(s, "staff@example.com"), "[audit.actor collection_pauses.started_by]")
		s.Want("files cleared", erased.FilesCleared, fmt.Sprint(!db.IsPostgres(s.Location)))
		if erased.FilesCleared {
			for _, file := range Must(filepath.Glob(s.Location + "*")) {
				if bytes.Contains(bytes.ToLower(Must(os.ReadFile(file))), []byte("quillon")) {
					t.Errorf("%s still has an erased value", filepath.Base(file))
				}
			}
		}
		s.Unchanged(func() { Must(s.Store.EraseAccount(s.Ctx, r)) })
		s.WantRefusal(Failure(s.Store.ReopenAccount(s.Ctx, r)), closure.AlreadyErased)
		if s.Exec(`UPDATE audit SET actor = 'x'`) == nil {
			t.Error("the audit log can still be edited")
		}
		s.Advance(At("05-02"))
	})
}

func TestErasureReachesTheAnswersOfFormat9(t *testing.T) {
	const note = `UPDATE idempotency_keys SET answer = REPLACE(answer, '"Note":"', '"Note":"Quill ')
		WHERE answer LIKE '%"Account":"keyed"%';
		UPDATE accounts SET cash = 0, credit = 0 WHERE id = 'keyed'`
	EachFormat9After(t, note, func(t *testing.T, s *Shop) {
		s.Tampered = true // It is closed by force, with all that it has.
		s.OK(s.Exec(`UPDATE accounts SET closed_at = 1 WHERE id = 'keyed'; DELETE FROM deliveries`))
		s.Want("before", places(s, "quill"), "[idempotency_keys.answer]")
		Must(s.Store.EraseAccount(s.Ctx, request("keyed")))
		s.Want("after", places(s, "quill"), "[]")
	})
}

func TestASharedSignInKeepsItsOtherAccount(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		const email = "first@example.com"
		s.Customer("first", "USD", "0")
		Must(s.Store.AddUser(s.Ctx, billing.User{Account: "first", Email: email, Role: billing.Owner}, OnePassword))
		session := Must(s.Store.SignIn(s.Ctx, email, OnePassword, "test"))
		invitation := Invite(s, auth.Invitation{Account: "acme", Email: email, Role: billing.Viewer, Mailed: true})
		s.OK(s.Store.JoinTeam(s.Ctx, session.Token, invitation))
		s.OK(s.Store.SwitchAccount(s.Ctx, session.Token, "first"))
		for _, step := range []func() (closure.Outcome, error){
			func() (closure.Outcome, error) { return s.Store.CloseAccount(s.Ctx, request("first")) },
			func() (closure.Outcome, error) { return s.Store.EraseAccount(s.Ctx, request("first")) },
			func() (closure.Outcome, error) { return s.Store.DeleteAccount(s.Ctx, request("first")) },
		} {
			Must(step())
			session = Must(s.Store.SignIn(s.Ctx, email, OnePassword, "test"))
			s.Want("the account that opens", session.User.Account, "acme")
			s.Want("accounts", len(Must(s.Store.Memberships(s.Ctx, session.Token))), "1")
			s.Want("switching", billing.CodeOf(s.Store.SwitchAccount(s.Ctx, session.Token, "first")), "not_found")
		}
	})
}

func TestDeletingAnUnusedAccountFreesItsIDs(t *testing.T) {
	EachPlain(t, "10", func(t *testing.T, s *Shop) {
		Must(s.Store.AddEndpoint(s.Ctx, "https://service.example/hooks", []webhook.Type{webhook.ResourceReleased}))
		s.Advance(At("04-01 06:00"))
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.Customer("trial", "USD", "0")
		s.Resource("probe", "trial", "plain", "")
		s.Resource("app", "trial", "plain", "")
		s.Advance(At("04-03"))
		s.Want("a bad event, which caches the resource", Ingest(s, s.Event("probe", "work", "", `{}`)), "[invalid]")
		s.WantRefusal(Failure(s.Store.DeleteAccount(s.Ctx, request("acme"))), closure.HasHistory)

		r := request("trial")
		r.Key = "once"
		Must(s.Store.DeleteAccount(s.Ctx, r))
		s.Want("what is left", places(s, "trial", "probe"), "[audit.subject idempotency_keys.answer webhooks.payload]")
		s.Customer("trial", "USD", "0")
		Must(s.Store.DeleteAccount(s.Ctx, r)) // It must spare the new account.
		s.Want("events", Ingest(s, s.Event("probe", "work", "", `{"units": 1}`),
			s.Event("app", "work", At("04-01 03:00"), `{"units": 2}`)), "[invalid stored]")

		s.Resource("probe", "trial", "plain", "")
		Work(s, "probe", "", 1)
		s.WantRefusal(Failure(s.Store.DeleteAccount(s.Ctx, request("trial"))), closure.HasHistory)
	})
}
