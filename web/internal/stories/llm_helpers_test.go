package stories_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/danielgtaylor/huma/v2"
	"github.com/tidwall/gjson"

	"meterbook/jobs/notify/mailtest"
	. "meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/api"
	"meterbook/web/webtest"
)

// llmStory is the people and the services around a language-model API.
type llmStory struct {
	*webtest.Site
	operator, kim, gateway *webtest.Visitor
	smtp                   *mailtest.Server
	endpoint               string // Where the gateway receives webhooks.

	account, project string // Those that the gateway is serving.
	events, bills    int    // How many have been sent, and checked.

	mu       sync.Mutex
	webhooks []string // Their types.
}

func newLLMStory(t *testing.T, shop *Shop) *llmStory {
	s := &llmStory{smtp: mailtest.Start(t)}
	s.Site = webtest.Serve(shop, func(c *web.Config) { c.Mailer = s.smtp.Mailer(shop, c.PublicURL) })
	s.operator, s.kim, s.gateway = s.Visitor(), s.Visitor(), s.Visitor()
	receiver := httptest.NewServer(http.HandlerFunc(s.receiveWebhook))
	t.Cleanup(receiver.Close)
	s.endpoint = receiver.URL
	return s
}

var llmDocument = sync.OnceValue(api.Document)

// receiveWebhook holds each message to the schema that the OpenAPI document gives for it.
func (s *llmStory) receiveWebhook(_ http.ResponseWriter, r *http.Request) {
	body := Must(io.ReadAll(r.Body))
	kind := gjson.GetBytes(body, "type").Str
	var message any
	if err := json.Unmarshal(body, &message); err != nil {
		s.T.Errorf("%s: %v", kind, err)
	}
	var result huma.ValidateResult
	schema := llmDocument().Webhooks[kind].Post.RequestBody.Content["application/json"].Schema
	huma.Validate(llmDocument().Components.Schemas, schema, huma.NewPathBuffer(nil, 0), huma.ModeReadFromServer, message, &result)
	for _, err := range result.Errors {
		s.T.Errorf("%s is not as documented: %v", kind, err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.webhooks = append(s.webhooks, kind)
}

func (s *llmStory) deliverWebhooks() { Must(s.Config.Jobs.Webhooks.Deliver(s.Ctx)) }

// wantWebhooks checks all that have been sent. Those of one type in a row, such as daily reminders, count once.
func (s *llmStory) wantWebhooks(types ...string) {
	s.T.Helper()
	s.deliverWebhooks()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.Want("the webhooks", slices.Compact(slices.Clone(s.webhooks)), fmt.Sprint(types))
}

func (s *llmStory) send(route, body string) *webtest.Page {
	method, path, _ := strings.Cut(route, " ")
	return s.gateway.Do(method, "/api/v1"+path, "application/json", strings.NewReader(body))
}

func (s *llmStory) call(route, body string) gjson.Result {
	s.T.Helper()
	return gjson.ParseBytes(s.send(route, body).Want(http.StatusOK).Body)
}

// llmTime completes a time in 2026, like 04-30T23:30.
func llmTime(short string) string { return "2026-" + short + ":00Z" }

func (s *llmStory) advance(to string) {
	s.T.Helper()
	s.call("POST /clock", fmt.Sprintf(`{"now": %q}`, llmTime(to)))
}

// idleUntil passes days without usage in one step, which is much quicker than stopping at each hour.
func (s *llmStory) idleUntil(to string) { s.Skip(llmTime(to)) }

// report sends the event of one completion.
func (s *llmStory) report(at, model string, input, output int) *webtest.Page {
	s.events++
	return s.send("POST /events", fmt.Sprintf(`{"specversion": "1.0", "source": "gateway", "id": "%d", "type": "completion",
		"subject": %q, "time": %q, "data": {"model": %q, "input": %d, "output": %d}}`,
		s.events, s.project, llmTime(at), model, input, output))
}

// serve does what the gateway does for a request: it asks first, and then reports the tokens.
func (s *llmStory) serve(model string, input, output int) {
	s.T.Helper()
	s.wantStops("")
	s.report(s.Now().UTC().Format("01-02T15:04"), model, input, output).Want(http.StatusOK)
}

// wantStops checks why the project is not served, and then lets the jobs announce it.
func (s *llmStory) wantStops(reasons string) {
	s.T.Helper()
	project := s.call("GET /resources/"+s.project, "")
	s.Want("why it is not served", project.Get("why_not").Array(), "["+reasons+"]")
	s.Want("whether it is served", project.Get("serve").Bool(), fmt.Sprint(reasons == ""))
	s.OK(s.Config.Jobs.RunDue(s.Ctx))
}

// wantNewBills checks the totals of the bills that have been issued since it was last called.
func (s *llmStory) wantNewBills(totals ...string) {
	s.T.Helper()
	all := s.call("GET /accounts/"+s.account+"/bills", "").Get("items").Array()
	slices.SortFunc(all, func(a, b gjson.Result) int { return strings.Compare(a.Get("id").Str, b.Get("id").Str) })
	var got []string
	for _, bill := range all[s.bills:] {
		got = append(got, bill.Get("total").Str)
	}
	s.Want("the new bills", got, fmt.Sprint(totals))
	s.bills = len(all)
}

// wantInvoice checks each line of a month's invoice: what was sold, how much, and for what amount.
func (s *llmStory) wantInvoice(month string, lines ...string) {
	s.T.Helper()
	var got []string
	for _, line := range s.call("GET /invoices?month="+month, "").Get("items.0.lines").Array() {
		got = append(got, strings.Trim(fmt.Sprint(line.Get("[plan,charge,by,quantity,net]").Array()), "[]"))
	}
	s.Want("the invoice's lines", strings.Join(got, "; "), strings.Join(lines, "; "))
}
