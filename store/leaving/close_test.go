package leaving_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/billing/commitment"
	"meterbook/billing/exact"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/store/accounting"
	"meterbook/store/auth"
	. "meterbook/store/internal/scenario"
	"meterbook/store/leaving"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

func TestMain(m *testing.M) { Main(m) }

func request(id billing.AccountID) leaving.Request {
	return leaving.Request{Account: id, Reason: "asked to"}
}

func obstacles(s *Shop, id billing.AccountID) (all []string) {
	for _, o := range Must(s.Store.CloseAccount(s.Ctx, leaving.Request{Account: id, Preview: true})).Obstacles {
		all = append(all, fmt.Sprint(o.Code, " ", o.Reason().Have))
	}
	return all
}

func payOut(s *Shop, id billing.AccountID, amount string) {
	Must(s.Store.PayOut(s.Ctx, accounting.Payout{Account: id, Amount: Money(amount)}))
}

func startMail(s *Shop) {
	s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Sandbox: s.Now(), Mail: true}))
}

func openCheckout(s *Shop, k accounting.Checkout) payment.Payment {
	s.OK(s.Store.ConnectStripe(s.Ctx, payment.Settings{Key: "sk_test_1"}))
	return Must(s.Store.OpenCheckout(s.Ctx, k))
}

func TestThePreviewListsWhatIsInTheWayUntilItIsResolved(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		Work(s, "app", "", 30)
		Grant(s, "acme", "50", "")
		Must(s.Store.CreateCommitment(s.Ctx, commitment.Commitment{
			ID: "may", Account: "acme", Product: "plain", Amount: Money("10"), Months: 1, StartsAt: Time(At("05-01")),
		}))
		pending := openCheckout(s, accounting.Checkout{Account: "acme", Amount: Money("10")})
		s.Unchanged(func() {
			s.Want("obstacles", obstacles(s, "acme"), "[resources_running 1 subscriptions_running 1 commitment_running 1 "+
				"usage_unbilled 30 payment_pending 1 credit_left 50 cash_left 280]")
			s.Want("a refusal's reasons", len(billing.ReasonsOf(Failure(s.Store.CloseAccount(s.Ctx, request("acme"))))), "7")
		})

		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		Cancel(s, "acme")
		Must(s.Store.EndCommitment(s.Ctx, "acme", "may", Time(At("05-01"))))
		Must(s.Store.RecordPayment(s.Ctx, pending.ID, payment.Outcome{State: payment.Abandoned}))
		s.Advance(At("04-03"))
		payOut(s, "acme", s.Account("acme").Cash.String())
		s.Want("obstacles", obstacles(s, "acme"), "[credit_left 20]")
		s.Want("no reason", billing.FieldOf(Failure(s.Store.CloseAccount(s.Ctx, leaving.Request{Account: "acme"}))), "reason")

		r := request("acme")
		r.ForfeitCredit = true
		s.Want("closed", Must(s.Store.CloseAccount(s.Ctx, r)).Account.IsClosed(), "true")
		WantMoney(s, "acme", "0", "0")
		s.Unchanged(func() { Must(s.Store.CloseAccount(s.Ctx, r)) })

		// Money that arrives all the same is recorded, and can be paid back.
		Must(s.Store.RecordPayment(s.Ctx, pending.ID,
			payment.Outcome{State: payment.Succeeded, Amount: Money("10"), Currency: "USD"}))
		s.WantRefusal(Failure(s.Store.EraseAccount(s.Ctx, r)), closure.CashLeft)
		payOut(s, "acme", "10")
		s.Advance(At("06-02"))
	})
}

// 14.40 at 19% is billed as 17.136, and invoiced as 17.14.
func TestTheLastInvoiceClosesAtZero(t *testing.T) {
	for name, c := range map[string]struct{ cash, obstacles, payout, topUp, closeOn string }{
		"paid out as asked":        {"100", "[cash_left 82.86]", "82.86", "", "04-03"},
		"paid out to the last bit": {"100", "[cash_left 82.86]", "82.864", "", "04-03"},
		"a debt":                   {"0", "[debt_left 17.14]", "", "17.14", "04-03"},
		"written off":              {"0", "[debt_left 17.14]", "", "", "04-03"},
		"invoiced already":         {"100", "[cash_left 82.86]", "82.86", "", "05-03"},
	} {
		t.Run(name, func(t *testing.T) {
			Each(t, At("04-01"), func(t *testing.T, s *Shop) {
				Must(s.Store.Publish(s.Ctx, Plain("cycle: day", "cycle: day\nrounding: {places: 6}"), time.Time{}))
				s.Customer("acme", "USD", c.cash)
				Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.SetTax(new(exact.Int(19)), "") }))
				s.Resource("app", "acme", "plain", "")
				s.Send("app", "work", "", `{"units": 14.4}`)
				Must(s.Store.ReleaseResource(s.Ctx, "app"))
				s.Advance(At(c.closeOn))
				s.Want("obstacles", obstacles(s, "acme"), c.obstacles)
				switch {
				case c.payout != "":
					payOut(s, "acme", c.payout)
				case c.topUp != "":
					s.TopUp("acme", c.topUp)
				default:
					Must(s.Store.WriteOff(s.Ctx, accounting.WriteOff{Account: "acme", Reason: "gone"}))
				}
				Must(s.Store.CloseAccount(s.Ctx, request("acme")))
				WantMoney(s, "acme", "0", "0")
				s.Verify()
				issued := Must(s.Store.Invoices(s.Ctx, "acme", billing.Paging{})).Items
				s.Want("the first total", issued[0].Total(), "17.14")
				s.Want("its status", issued[0].Status, "paid")
				s.Want("the closing balance", issued[len(issued)-1].Closing, "0")
				s.Advance(At("06-07"))
				s.Want("invoices", len(Must(s.Store.Invoices(s.Ctx, "acme", billing.Paging{})).Items), fmt.Sprint(len(issued)))
			})
		})
	}
}

func TestAClosedAccountTakesNothingUntilItIsReopened(t *testing.T) {
	EachPlain(t, "5", func(t *testing.T, s *Shop) {
		startMail(s)
		const owner = "acme@example.com"
		Must(s.Store.AddUser(s.Ctx, billing.User{Account: "acme", Email: owner, Role: billing.Owner}, OnePassword))
		session := Must(s.Store.SignIn(s.Ctx, owner, OnePassword, "test"))
		invitation := Invite(s, auth.Invitation{Account: "acme", Email: "guest@example.com", Role: billing.Viewer})
		sent := s.Event("app", "work", At("04-01"), `{"units": 5}`)
		Ingest(s, sent)
		s.Advance(At("04-01 12:00"))
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.Advance(At("04-03"))
		late := s.Event("app", "work", At("04-01 06:00"), `{"units": 2}`)
		s.Want("a repeat, which caches the resource", Ingest(s, sent), "[duplicate]")
		Must(s.Store.CloseAccount(s.Ctx, request("acme")))

		s.Want("events", Ingest(s, sent, late), "[duplicate account_closed]")
		_, _, errLink := s.Store.PortalLink(s.Ctx, "acme")
		_, _, errInvite := s.Store.Invite(s.Ctx, auth.Invitation{Account: "acme", Email: "b@example.com", Role: billing.Viewer})
		for _, err := range []error{
			errLink, errInvite,
			Failure(s.Store.SignIn(s.Ctx, owner, OnePassword, "test")),
			Failure(s.Store.TopUp(s.Ctx, accounting.TopUp{Account: "acme", Amount: Money("1")})),
			Failure(s.Store.CreateResource(s.Ctx, accounting.NewResource{ID: "new", Account: "acme", Product: "plain"})),
			Failure(s.Store.Purchase(s.Ctx, Purchase("acme", "plain", "small", 1))),
			Failure(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Name = "Other" })),
			Failure(s.Store.CreateCommitment(s.Ctx, commitment.Commitment{Account: "acme", Product: "plain"})),
			s.Store.VoidEvent(s.Ctx, sent.Source, sent.ID, "a slip"),
		} {
			s.WantRefusal(err, billing.AccountClosed)
		}
		if _, found, err := s.Store.SessionUser(s.Ctx, session.Token); found || err != nil {
			t.Errorf("its session has not ended: %v", err)
		}
		s.Want("its invitation", billing.CodeOf(Failure(Accept(s, invitation, OtherPassword))), "not_found")
		s.OK(s.Store.RequestLink(s.Ctx, billing.ResetLink, owner, billing.English, "test"))
		if _, secret, err := s.Store.LeaseLink(s.Ctx); secret != "" || err != nil {
			t.Errorf("a reset link is mailed: %v", err)
		}
		var mail []notice.Kind
		for _, d := range Must(s.Store.Deliveries(s.Ctx, notice.Pending, billing.Paging{})).Items {
			mail = append(mail, d.Notice.Kind)
		}
		s.Want("its mail", mail, "[invoice_issued]")

		Must(s.Store.ReopenAccount(s.Ctx, request("acme")))
		s.Unchanged(func() { Must(s.Store.ReopenAccount(s.Ctx, request("acme"))) })
		Must(s.Store.SignIn(s.Ctx, owner, OnePassword, "test"))
		s.TopUp("acme", "2")
		s.Want("the late event", Ingest(s, late), "[stored]")
		s.Advance(At("04-04"))
		Must(s.Store.CloseAccount(s.Ctx, request("acme")))
		s.Verify()
		s.Advance(At("06-02"))
		s.Want("bills", s.Totals("acme"), "5 2*")
	})
}
