package notify_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/jobs"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// receiver is an operator's service, which checks signatures with the reference library.
type receiver struct {
	webhook.Endpoint
	status atomic.Int64
	mu     sync.Mutex
	ids    []string
	bodies []gjson.Result
}

func receive(t *testing.T, s *Shop, types ...webhook.Type) *receiver {
	r := &receiver{}
	r.status.Store(http.StatusNoContent)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body := Must(io.ReadAll(request.Body))
		r.mu.Lock()
		defer r.mu.Unlock()
		if err := Must(standardwebhooks.NewWebhook(string(r.Secret))).Verify(body, request.Header); err != nil {
			t.Errorf("%s: %v", body, err)
		}
		r.ids, r.bodies = append(r.ids, request.Header.Get("webhook-id")), append(r.bodies, gjson.ParseBytes(body))
		w.WriteHeader(int(r.status.Load()))
	}))
	t.Cleanup(server.Close)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.Endpoint = Must(s.Store.AddEndpoint(s.Ctx, server.URL, types))
	return r
}

func (r *receiver) got(path string) (values []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, body := range r.bodies {
		values = append(values, body.Get(path).String())
	}
	return values
}

func TestTheOperatorsServiceHearsAResourcesWholeLife(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		runner := jobs.New(jobs.Config{Store: s.Store})
		all, bills := receive(t, s, webhook.Types...), receive(t, s, webhook.BillIssued)
		s.Publish("maxcompute-cn")
		s.Customer("acme", "CNY", "0")
		s.Resource("prod", "acme", "maxcompute-cn", "")
		s.Send("prod", "mapreduce", "", `{"core_seconds": 180000}`)
		s.OK(runner.Advance(s.Ctx, Time("2026-04-03T02:59:00+08:00")))
		s.OK(runner.Advance(s.Ctx, Time("2026-04-03T03:00:00+08:00")))
		s.TopUp("acme", "1523")
		order := accounting.Purchase{ID: "cu", Account: "acme", Product: "maxcompute-cn", Plan: "reserved", Units: 10, Months: 1}
		preview := order
		preview.Preview = true
		Must(s.Store.Purchase(s.Ctx, preview))
		Must(s.Store.Purchase(s.Ctx, order))
		Must(s.Store.ChangeResource(s.Ctx, "prod", "reserved", nil))
		Must(s.Store.ChangeResource(s.Ctx, "prod", "reserved", nil))
		Must(s.Store.ReleaseResource(s.Ctx, "prod"))
		s.OK(runner.RunDue(s.Ctx))

		// The balance is low and overdue with the bill, reminded a day later, and low again after the order.
		types := slices.DeleteFunc(all.got("type"), func(kind string) bool { return kind == "balance.low" })
		want := []string{"account.created", "resource.created", "bill.issued", "resource.suspended", "payment.received", "resource.resumed", "subscription.changed", "resource.changed", "resource.released"}
		if !slices.Equal(types, want) || !slices.Contains(all.got("data.notice"), "overdue") {
			t.Fatalf("got %v, want %v and warnings of the balance", all.got("type"), want)
		}
		i := slices.Index(all.got("type"), "resource.suspended")
		if at, causes := all.got("timestamp")[i], all.got("data.causes")[i]; at != "2026-04-02T19:00:00Z" || causes != `["overdue"]` {
			t.Errorf("suspended at %s for %s", at, causes)
		}
		if totals := bills.got("data.total"); !slices.Equal(totals, []string{"23"}) {
			t.Errorf("the endpoint for bills got %v", totals)
		}
	})
}

func TestAWebhookIsRetriedUnderOneIDAndCanBeReplayed(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		runner, r := jobs.New(jobs.Config{Store: s.Store}), receive(t, s, webhook.BillIssued)
		r.status.Store(http.StatusInternalServerError)
		s.OK(s.Store.PingEndpoint(s.Ctx, r.ID))
		s.OK(runner.Advance(s.Ctx, Time("2026-04-01T00:00:05Z")))
		if len(r.got("type")) != 2 {
			t.Fatalf("%d attempts in 5 seconds, want 2", len(r.got("type")))
		}
		s.OK(runner.Advance(s.Ctx, Time("2026-04-08T00:00:00Z")))
		alerts := Must(s.Store.Notices(s.Ctx, "", billing.Paging{})).Items
		if len(r.got("type")) != 11 || len(alerts) != 1 || alerts[0].Kind != notice.WebhookFailed {
			t.Fatalf("%d attempts and the alerts %+v, want 11 and one", len(r.got("type")), alerts)
		}

		r.status.Store(http.StatusGone)
		s.OK(s.Store.ReplayWebhooks(s.Ctx, r.ID, 0))
		s.OK(runner.Advance(s.Ctx, Time("2026-04-09T00:00:00Z")))
		r.status.Store(http.StatusOK)
		s.OK(s.Store.EnableEndpoint(s.Ctx, r.ID, true))
		s.OK(runner.RunDue(s.Ctx))
		_, sent, err := s.Store.WebhookLog(s.Ctx, r.ID, notice.Sent, billing.Paging{})
		if err != nil || len(sent.Items) != 1 || len(r.got("type")) != 13 || len(slices.Compact(r.ids)) != 1 {
			t.Errorf("want one attempt that is gone and one that arrives, all with one id: %v %v %v", r.ids, sent, err)
		}
	})
}

func TestADeadEndpointDelaysNoOther(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		reached, release := make(chan bool), make(chan bool)
		dead := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached <- true; <-release }))
		defer dead.Close()
		s.OK(s.Store.PingEndpoint(s.Ctx, Must(s.Store.AddEndpoint(s.Ctx, dead.URL, webhook.Types)).ID))
		sender := jobs.New(jobs.Config{Store: s.Store}).Webhooks
		var first sync.WaitGroup
		first.Go(func() { Must(sender.Deliver(s.Ctx)) })
		<-reached

		alive := receive(t, s, webhook.BillIssued)
		s.OK(s.Store.PingEndpoint(s.Ctx, alive.ID))
		if done := Must(sender.Deliver(s.Ctx)); done.Count != 1 || len(alive.got("type")) != 1 {
			t.Errorf("while the other endpoint hangs, a run did %+v", done)
		}
		close(release)
		first.Wait()
	})
}
