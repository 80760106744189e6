package web_test

import (
	"encoding/json"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/danielgtaylor/huma/v2"
	"github.com/tidwall/gjson"

	"meterbook/billing"
	. "meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/api"
	"meterbook/web/webtest"
)

func wantTexts(t *testing.T, entry *goquery.Selection, name string, texts ...string) {
	t.Helper()
	compact := strings.NewReplacer(" ", "", "\n", "", "`", "").Replace
	shown := compact(entry.Text())
	for _, text := range texts {
		if !strings.Contains(shown, compact(text)) {
			t.Errorf("%s lacks %q in %.600q", name, text, shown)
		}
	}
}

// textsOf lists the name, the description and the enumerated values of each of a schema's properties.
func textsOf(schema gjson.Result) (texts []string) {
	for name, property := range schema.Get("properties").ForEach {
		texts = append(texts, name.Str, property.Get("description").Str)
		for _, value := range append(property.Get("enum").Array(), property.Get("items.enum").Array()...) {
			texts = append(texts, value.Raw)
		}
		texts = append(texts, textsOf(property)...)
	}
	return texts
}

func TestTheAPIReferenceHasTheWholeDocument(t *testing.T) {
	t.Parallel()
	v := webtest.Serve(SQLite(t, webtest.DemoTime)).Visitor()
	document := gjson.ParseBytes(v.Get("/api/v1/openapi.json").Body)
	page := v.Get("/api/docs").Want(http.StatusOK, "API reference", "Accounts: users", "Tax rules")

	anchors := map[string]*goquery.Selection{}
	for _, element := range page.Find("[id]").EachIter() {
		id := element.AttrOr("id", "")
		if anchors[id] != nil {
			t.Errorf("two elements have the id %s", id)
		}
		anchors[id] = element
	}
	for _, link := range page.Find("a[href^='#']").EachIter() {
		if target := link.AttrOr("href", ""); anchors[target[1:]] == nil {
			t.Errorf("the link to %s is dead", target)
		}
	}
	want := func(id string, texts ...string) {
		t.Helper()
		if anchors[id] == nil {
			t.Fatalf("the page lacks %s", id)
		}
		wantTexts(t, anchors[id], id, texts...)
	}

	for path, item := range document.Get("paths").ForEach {
		for method, o := range item.ForEach {
			id := "operation-" + o.Get("operationId").Str
			want(id, strings.ToUpper(method.Str)+" "+path.Str, o.Get("summary").Str, o.Get("description").Str)
			for _, name := range o.Get("[parameters.#.name,security.#.key.0]|@flatten").Array() {
				want(id, name.Str)
			}
		}
	}
	for name, schema := range document.Get("components.schemas").ForEach {
		want("schema-"+name.Str, textsOf(schema)...)
	}
	entries := strings.Count(document.Raw, `"operationId":`) + len(document.Get("components.schemas").Map())
	if shown := page.Find("article").Length(); shown != entries || shown == 0 {
		t.Errorf("the page has %d entries, and the document %d operations and schemas", shown, entries)
	}
	want("operation-topUp", "Key scope: full", "id path required string", "amount required string | number",
		`kind required string One of "cash" "credit"`, "expires_at string (date-time)", "Response 200 OK Entry")
	want("operation-listAccounts", "Key scope: read / full", "items required Account[]")
	want("operation-on_resource_blocked", "POST resource.blocked", "Sent to your endpoint", "webhook-signature header required",
		"data required WebhookResource")
	want("operation-getOpenAPI", "Needs no key")
	want("operation-setRenewal", "next.plan")
}

func TestTheAPIReferencesExamplesFitTheirOperations(t *testing.T) {
	t.Parallel()
	site := behindProxy(t, true, func(adjust func(*web.Config)) *webtest.Site {
		return webtest.Serve(SQLite(t, webtest.DemoTime), adjust)
	})
	keys := signInUnderPrefix(site, site.Admit("", billing.Owner)).Get(prefix + "/admin/keys")
	page := keys.Follow("API reference").Want(http.StatusOK)
	page.Follow("OpenAPI document").Want(http.StatusOK, `"openapi":"3.1.0"`)
	example := func(id string) *goquery.Selection { return page.Find("#operation-" + id + " pre") }

	base := site.URL + prefix + "/api/v1"
	for id, texts := range map[string][]string{
		"topUp": {
			"curl -X POST '" + base + `/accounts/ID/top-ups' \ -H "Authorization: Bearer $KEY"`,
			"-H 'Idempotency-Key: IDEMPOTENCY_KEY'", `-d '{"amount": "10", "kind": "cash"}'`,
		},
		"createCoupon":    {`-d '{"code": "CODE", "months": 3, "percent": 20}'`},
		"listBillRecords": {"curl '" + base + "/bills/ID/records?resource=RESOURCE'"},
		"publishBook":     {`-H 'Content-Type: application/yaml' \ --data-binary @FILE`},
		"getInvoicePDF":   {"-o FILE"},
	} {
		wantTexts(t, example(id), id, texts...)
	}

	document, data := api.Document(), regexp.MustCompile(`-d '(.*)'`)
	for _, item := range document.Paths {
		for _, o := range []*huma.Operation{item.Post, item.Put, item.Patch} {
			if o == nil || o.RequestBody == nil || o.RequestBody.Content["application/json"] == nil {
				continue
			}
			var body any
			site.OK(json.Unmarshal([]byte(data.FindStringSubmatch(example(o.OperationID).Text())[1]), &body))
			var result huma.ValidateResult
			huma.Validate(document.Components.Schemas, o.RequestBody.Content["application/json"].Schema,
				huma.NewPathBuffer(nil, 0), huma.ModeWriteToServer, body, &result)
			if len(result.Errors) > 0 {
				t.Errorf("the example of %s is invalid: %v", o.OperationID, result.Errors)
			}
		}
	}
}
