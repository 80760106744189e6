package store_test

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/checkout"
	"meterbook/billing/coupon"
	"meterbook/billing/explore"
	"meterbook/billing/invoice"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/billing/tax"
	"meterbook/billing/webhook"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/auth"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	"meterbook/store/pricing"
	. "meterbook/store/storetest"
)

// What a customer may call, written apart from the store. Any other operation must refuse them.
var (
	viewerOperations = strings.Fields(`Account AccountStatus AccountUsage Advice Audit Bill BillRecords BillRuns Bills
		BillsOfPeriod Budgets CardOffer ChannelOffer Channels Commitments CommitmentsWith CountSubscriptions Cover DearestRecords Dependents
		EachInvoice EstimateRecord Explore ExportBillUsage ExportUsage FindInvoices FocusCharges FullBills Grants Invoice Invoices Ledger
		LineRecords Notices OpeningDebt Order Orders Outlook Payment Payments PlanChoices Record RecordsWithID RecoveryCodesLeft
		Redemptions Resource ResourceHistory ResourceUsage Resources RunningCoupons Spending Subscription SubscriptionCoverage Subscriptions SumBills Targets
		Team TopRecordsByCost UnbilledUsage Unsettled UsageRecords VisibleCatalog
		AwaitedPlanOrder ExpiryEffect InSnapshot LedgerWithoutBills PlacedPlanOrder`)
	ownerOperations = strings.Fields(`AddChannel AddTarget AuditExport CancelInvitation Change ChangeResource ChooseKinds
		CreateResource EditAccount EditRenewal Invite LeaseChannelTest LeaseTest MarkRead OpenCheckout Purchase RedeemCoupon ReleaseResource
		RemoveBudget RemoveCard RemoveChannel RemoveTarget RemoveUser Renew RenewMany SetAutoTopUp SetBudget
		CancelPlanOrder PlacePlanOrder QuotePlanOrder SetChannelKinds SetRenewal SetRole`)
	// These are public, or check a password or a token.
	publicOperations = strings.Fields(`AcceptInvitation AddAccount ChangeAddress ClaimAccount InvitedSignIn JoinTeam
		Memberships MergeSignIn RequestAddressChange RequestedAddress SwitchAccount UnclaimedAccounts
		AdvanceClock AskForLink AttemptProvider Authenticate
		AuthenticateSender Brand ChangePassword CheckSetupLink Confirm ConfirmPassword FinishSignIn FollowPortalLink
		MailLink NewRecoveryCodes OpenLink Ready Register RegisterWith RequestLink ResetPassword Seller SessionUser SetPreferences SetUp
		SignIn SignInOptions SignOut SignedIn StartTwoStep Status StopTwoStep TaxRules ThrottleProviderRequest`)
	// These answer a customer with nothing, in place of an error.
	emptyOperations = strings.Fields(`Accounts Business CollectionPauses CountDebtors Debtors Deliveries Keys
		LatestRuns Prospects RecentEvents Refusals RejectedEvents RevenueSummary RunRequestedVerification Runs
		StuckPeriods UpcomingRenewals Verification VerifyIfAsked`)
)

// operationCaller calls the store's operations by reflection, with valid arguments that name acme's things.
type operationCaller struct {
	shop    *Shop
	samples []any // An argument is the first of these that has its type, or else zero.
}

func newOperationCaller(s *Shop) operationCaller {
	order, event := Buy(s, "acme", "plain", "small", 1), Work(s, "app", "", 5)
	s.Advance(At("04-03"))
	b, owner := s.Bills("acme")[0], Must(s.Store.Team(s.Ctx, "acme")).Users[0]
	record := Must(s.Store.BillRecords(s.Ctx, b.ID, "app", "", billing.Paging{})).Items[0]
	target := notice.Target{Account: "acme", Channel: "slack", Name: "acme", Address: "https://hooks.slack.com/services/a", Kinds: []notice.Kind{notice.Overdue}}
	s.OK(s.Store.AddChannel(s.Ctx, target))
	Invite(s, auth.Invitation{Account: "acme", Email: "guest@example.com", Role: billing.Viewer})
	Must(s.Store.CreateCoupon(s.Ctx, coupon.Coupon{Code: "GIFT", Offer: coupon.Offer{Credit: Money("1"), Currency: "USD"}}))
	second := Purchase("acme", "plain", "small", 1)
	second.ID = "second"
	return operationCaller{s, []any{
		billing.AccountID("acme"), billing.ResourceID("app"), billing.SubscriptionID("acme"), billing.ProductID("plain"),
		billing.PlanID("rented"), billing.Viewer, billing.FullScope, billing.LinkID(1), notice.TargetID(1), billing.NoticeID(1000),
		b, b.ID, b.Summary, order.ID, event.ID, event.Source, record, record.Seq, owner, owner.ID, target, target.Kinds,
		"https://example.com/text", 1, Time(At("04-05")), fmt.Errorf("a failure"), Plain(), explore.Thorough, s.Store,
		time.UTC, webhook.Types, billing.Seller{Name: "Seller"}, budget.Budget{Amount: Money("1"), Percents: []int64{100}},
		subscription.Manual, Must(s.Store.Subscription(s.Ctx, "acme")), func(a *billing.Account) { a.Name = "Edited" },
		accounting.TopUp{Account: "acme", Amount: Money("1")}, accounting.Payout{Account: "acme", Amount: Money("1")},
		accounting.Correction{Bill: b.ID, Amount: Money("-1"), Reason: "none"}, accounting.Cancellation{ID: "acme"}, accounting.RenewalEdit{ID: "acme"}, second,
		accounting.Renewal{ID: "acme", Months: 1}, []accounting.Renewal{{ID: "acme", Months: 1}}, accounting.Change{ID: "acme", Plan: "large"},
		accounting.NewResource{ID: "new", Account: "acme", Product: "plain"}, accounting.Checkout{Account: "acme", Amount: Money("10")},
		accounting.PlanOrder{Account: "acme", Choice: checkout.Choice{Product: "plain"}},
		auth.Invitation{Account: "acme", Email: "new@example.com", Role: billing.Owner}, auth.AdminReset{Email: owner.Email},
		accounting.CardRefund{Payment: 1, Amount: Money("1")}, metering.Retention{Folder: s.T.TempDir()},
		accounting.Reversal{Account: "acme", Entry: 1, Reason: "none"}, accounting.WriteOff{Account: "acme", Reason: "none"},
		accounting.OrderCorrection{Order: order.ID, Amount: Money("-1"), Reason: "none"}, billing.EntryID(1),
		func(context.Context) error { return nil }, billing.Version(1), pricing.EditionPreview{Book: Plain(), Replaces: 1},
		accounting.CouponEntry{Code: "GIFT"}, invoice.Filter{Account: "acme"}, func(r tax.Rules) (tax.Rules, error) { return r, nil },
	}}
}

// each calls every operation that takes a context and is wanted, and hands over its error and other results.
func (c operationCaller) each(actor store.Actor, wanted func(name string) bool, check func(name string, results []reflect.Value, err error)) {
	ctx, receiver := store.As(c.shop.Ctx, actor), reflect.ValueOf(c.shop.Store)
	for method := range receiver.Type().Methods() {
		signature := method.Type
		if signature.NumIn() < 2 || signature.In(1) != reflect.TypeFor[context.Context]() || !wanted(method.Name) {
			continue
		}
		args := []reflect.Value{receiver, reflect.ValueOf(ctx)}
		for i := 2; i < signature.NumIn(); i++ {
			args = append(args, c.sample(signature.In(i)))
		}
		results := method.Func.Call(args)
		last := len(results) - 1
		err, _ := results[last].Interface().(error)
		if results[last].Type().CanSeq2() { // A stream does nothing until it is read.
			for _, failure := range results[last].Seq2() {
				err, _ = failure.Interface().(error)
			}
		}
		check(method.Name, results[:last], err)
	}
}

func (c operationCaller) sample(of reflect.Type) reflect.Value {
	for _, sample := range c.samples {
		if reflect.TypeOf(sample).AssignableTo(of) {
			return reflect.ValueOf(sample)
		}
	}
	return reflect.Zero(of)
}

func among(lists ...[]string) func(string) bool {
	return func(name string) bool { return slices.Contains(slices.Concat(lists...), name) }
}

func TestEveryOtherOperationRefusesACustomer(t *testing.T) {
	EachPlain(t, "5000", func(t *testing.T, s *Shop) {
		caller, open, refused := newOperationCaller(s), among(viewerOperations, ownerOperations, publicOperations), 0
		s.Unchanged(func() {
			caller.each(store.Actor{Account: "acme"}, func(name string) bool { return !open(name) }, func(name string, results []reflect.Value, err error) {
				switch {
				case slices.Contains(emptyOperations, name) && err == nil && results[0].IsZero():
				case err != nil && strings.Contains(err.Error(), "not available to customers"):
					refused++
				default:
					t.Errorf("%s answers a customer with the error %v; list it as theirs, or add a valid sample argument", name, err)
				}
			})
		})
		if refused < 80 {
			t.Errorf("only %d operations were tried", refused)
		}
	})
}

func TestAViewerReadsButChangesNothing(t *testing.T) {
	EachPlain(t, "5000", func(t *testing.T, s *Shop) {
		caller := newOperationCaller(s)
		s.Unchanged(func() {
			caller.each(store.Actor{Account: "acme", ReadOnly: true}, among(viewerOperations, ownerOperations), func(name string, _ []reflect.Value, err error) {
				if refused := strings.Contains(fmt.Sprint(err), "not available to"); refused != slices.Contains(ownerOperations, name) {
					t.Errorf("%s answers a viewer with the error %v", name, err)
				}
			})
		})
	})
}

func TestNoOperationReachesAnotherCustomer(t *testing.T) {
	EachPlain(t, "5000", func(t *testing.T, s *Shop) {
		caller := newOperationCaller(s)
		s.Customer("nosy", "USD", "5000")
		s.Unchanged(func() {
			caller.each(store.Actor{Account: "nosy"}, among(viewerOperations, ownerOperations, []string{"SetPreferences"}), func(name string, results []reflect.Value, err error) {
				if strings.Contains(fmt.Sprint(err), "not available to") {
					t.Errorf("%s is closed to an owner", name)
				}
				for _, result := range results {
					if text := fmt.Sprint(result); err == nil && strings.Contains(text, "acme") {
						t.Errorf("%s shows another's data: %.200s", name, text)
					}
				}
			})
			s.OK(s.Exec(`DELETE FROM throttles`)) // The invitation counted as a try.
		})
	})
}

func TestACustomerGetsNoSecretsCreditOrAttributes(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		s.OK(s.Store.SetProvider(s.Ctx, billing.Provider{Name: "ID", Issuer: "https://id.example.com", ClientID: "c", ClientSecret: "top secret"}))
		s.OK(s.Store.SetChannelOffer(s.Ctx, notice.Offer{Twilio: notice.Twilio{SID: "AC" + strings.Repeat("0", 32), Token: "top secret", From: "+6591234567"}}))
		ctx := store.As(s.Ctx, store.Actor{Account: "acme"})
		offer := Must(s.Store.ChannelOffer(ctx))
		s.Want("a secret is shown", strings.Contains(fmt.Sprint(offer, Must(s.Store.SignInOptions(ctx))), "top secret"), "false")
		s.Want("text messages are offered", slices.Contains(offer.Channels(), notice.SMS), "true")
		const refusal = "this operation is not available to customers"
		s.Want("pretended credit", Failure(s.Store.TopUp(ctx, accounting.TopUp{Account: "acme", Amount: 1, Pretend: true, Credit: true})), refusal)
		s.Want("attributes", Failure(s.Store.ChangeResource(ctx, "app", "", Must(billing.ParseData(`{"users": 1}`)))), refusal)
	})
}
