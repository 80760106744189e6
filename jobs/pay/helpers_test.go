package pay_test

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/jobs"
	"meterbook/jobs/pay"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

// A unit of work costs 1, billed at 01:00 next day, and a seat 100 a month.
const plainBook = `
product: plain
name: Plain
currency: USD
timezone: UTC
cycle: day
close_after: 1h
rounding: {places: 4, mode: half_up}
events: {work: {units: number}}
meters: {units: {event: work, aggregate: sum, value: units}}
charges: {work: {quantity: units, price: 1}}
plans:
  payg: {charges: [work]}
  seats: {charges: [], prepaid: {unit: seat, monthly: 100}}
renewal: {months: [1], at: "08:00", attempts: [-3], reminders: [-3], release_after: 10d}
overdue: {suspend_after: 24h}
`

// at completes a time like "04-16 00:30" to 2026 in UTC.
func at(text string) string {
	return "2026-" + strings.Replace((text + " 00:00")[:11], " ", "T", 1) + ":00Z"
}

var secrets = payment.Settings{Key: stripetest.Key, SigningSecret: stripetest.SigningSecret}

// till is a shop on 1 April that is connected to a fake Stripe. Its account acme has no money, and a resource app.
type till struct {
	*Shop
	fake   *stripetest.Fake
	jobs   *jobs.Runner
	stripe *pay.Stripe
}

func connect(s *Shop, fake *stripetest.Fake, url string) *till {
	k := &till{Shop: s, fake: fake, jobs: jobs.New(jobs.Config{Store: s.Store, StripeURL: url})}
	k.stripe = k.jobs.Stripe
	Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(plainBook))), time.Time{}))
	s.Customer("acme", "USD", "0")
	s.Resource("app", "acme", "plain", "")
	s.OK(k.stripe.Connect(s.Ctx, secrets))
	return k
}

func open(t *testing.T) *till {
	t.Parallel()
	fake := stripetest.Start(t)
	return connect(SQLite(t, at("04-01")), fake, fake.URL)
}

func each(t *testing.T, test func(*till)) {
	Each(t, at("04-01"), func(t *testing.T, s *Shop) {
		fake := stripetest.Start(t)
		test(connect(s, fake, fake.URL))
	})
}

// servers returns the till's own Stripe, and that of a second server on the same database.
func (k *till) servers() []*pay.Stripe {
	other := Must(store.Open(k.Ctx, k.Location, store.Options{Disposable: true}))
	k.T.Cleanup(func() { k.OK(other.Close()) })
	return []*pay.Stripe{k.stripe, pay.New(other, k.fake.URL)}
}

func (k *till) visit(c accounting.Checkout) (address string, err error) {
	c.Account = "acme"
	return k.stripe.Checkout(store.As(k.Ctx, store.Actor{Name: "owner@example.com", Account: "acme"}), pay.Visit{
		Checkout: c, Title: "Top-up", Email: "owner@example.com", Locale: "en",
		Back: "https://billing.example.com/top-up", Done: func(id payment.ID) string { return "https://billing.example.com/" + id.String() },
	})
}

func (k *till) checkout(amount string) string {
	return Must(k.visit(accounting.Checkout{Amount: Money(amount)}))
}

// pay tops up through Checkout, and returns the payment.
func (k *till) pay(amount string) payment.Payment {
	k.fake.Pay(k.checkout(amount))
	k.deliver()
	return k.last()
}

func (k *till) saveCard() {
	k.fake.Pay(Must(k.visit(accounting.Checkout{CardOnly: true, Consent: true})))
	k.deliver()
}

func (k *till) send(to *pay.Stripe, e stripetest.Event) error {
	return to.Webhook(k.Ctx, e, e.Sign(stripetest.SigningSecret, time.Now()))
}

// deliver sends the webhooks that are waiting.
func (k *till) deliver() {
	k.T.Helper()
	for _, e := range k.fake.Events() {
		k.OK(k.send(k.stripe, e))
	}
}

// check runs the job as if its wait were over, and returns what failed.
func (k *till) check() error {
	k.OK(k.Store.CheckPaymentsNow(k.Ctx))
	done, err := k.stripe.Check(k.Ctx)
	return errors.Join(append(done.Failures, err)...)
}

func (k *till) reconcile() {
	k.T.Helper()
	k.OK(cmp.Or(Failure(k.stripe.Reconcile(k.Ctx)), Failure(k.stripe.Check(k.Ctx))))
}

func (k *till) advance(to string) {
	k.T.Helper()
	k.OK(k.jobs.Advance(k.Ctx, Time(at(to))))
}

func (k *till) work(units string) { k.Send("app", "work", "", `{"units": `+units+`}`) }

func (k *till) last() payment.Payment {
	return Must(k.Store.Payments(k.Ctx, accounting.PaymentFilter{}, billing.Paging{Limit: 1, NewestFirst: true})).Items[0]
}

func (k *till) card() payment.Card { return Must(k.Store.CardOffer(k.Ctx, "acme")).Card }

func (k *till) wantCharged(cents string) {
	k.T.Helper()
	k.Want("what Stripe has taken, in cents", k.fake.Amounts("payment_intent"), cents)
}

// wantDiary checks acme's notices of some kinds, or all but those about saving a card and a low balance.
func (k *till) wantDiary(want string, kinds ...notice.Kind) {
	k.T.Helper()
	var lines []string
	for _, n := range k.Notices("acme", kinds...) {
		if n.Kind != notice.CardSaved && n.Kind != notice.LowBalance {
			lines = append(lines, fmt.Sprint(n.At.Format("01-02 15:04 "), n.Kind))
		}
	}
	k.Want("the notices", strings.Join(lines, ", "), want)
}
