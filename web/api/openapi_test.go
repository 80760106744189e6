package api

import (
	"encoding/json"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing/webhook"
	"meterbook/store/storetest"
)

var document = sync.OnceValue(Document)

// asTemplate writes one of echo's paths as OpenAPI does.
func asTemplate(path string) string {
	return regexp.MustCompile(`:(\w+)`).ReplaceAllString(path, "{$1}")
}

// checkDocumented holds every answer in these tests to the schema that the document gives for it.
func (s *site) checkDocumented(request string, got answer) {
	s.T.Helper()
	method, target, _ := strings.Cut(request, " ")
	path, _, _ := strings.Cut(target, "?")
	route := s.echo.NewContext(nil, nil)
	s.echo.Router().Find(method, prefix+path, route)
	mediaType, schema := problemJSON, schemaOfProblem()
	if item := document().Paths[asTemplate(route.Path())]; item != nil {
		op := map[string]*huma.Operation{"GET": item.Get, "POST": item.Post, "PUT": item.Put, "PATCH": item.Patch, "DELETE": item.Delete}[method]
		if documented := op.Responses[strconv.Itoa(got.status)]; documented != nil {
			if mediaType = got.header.Get("Content-Type"); documented.Content[mediaType] == nil {
				mediaType = echo.MIMEApplicationJSON
			}
			schema = documented.Content[mediaType].Schema
		}
	}
	if sent := got.header.Get("Content-Type"); sent != mediaType {
		s.T.Errorf("%s: the answer is %s, want %s", request, sent, mediaType)
	}
	var body any
	s.OK(json.Unmarshal([]byte(got.Raw), &body))
	var result huma.ValidateResult
	huma.Validate(document().Components.Schemas, schema, huma.NewPathBuffer(nil, 0), huma.ModeReadFromServer, body, &result)
	for _, err := range result.Errors {
		s.T.Errorf("%s: the answer is not as documented: %.500v", request, err)
	}
}

func schemaOfProblem() *huma.Schema { return &huma.Schema{Ref: "#/components/schemas/Problem"} }

func TestTheDocumentListsExactlyTheRoutesServed(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	got := s.do(call{"GET /openapi.json", "", http.StatusOK, has{
		"openapi": `"3.1.0"`,
		"components.schemas.Bill.properties.total.type":   `"string"`,
		"components.schemas.TopUp.properties.amount.type": `["string","number"]`,
		"paths./api/v1/events.post.security":              `[{"key":["events"]},{"key":["full"]}]`,
	}}, "Authorization: ")
	var documented, served []string
	for path, item := range got.Get("paths").ForEach {
		for method := range item.ForEach {
			documented = append(documented, strings.ToUpper(method.Str)+" "+path.Str)
		}
	}
	for _, route := range s.echo.Routes() {
		if route.Method != echo.RouteNotFound {
			served = append(served, route.Method+" "+asTemplate(route.Path))
		}
	}
	slices.Sort(documented)
	slices.Sort(served)
	if !slices.Equal(documented, served) {
		t.Errorf("documented:\n%q\nserved:\n%q", documented, served)
	}
	if strings.Contains(got.Raw, "$schema") {
		t.Error("the document has bodies with $schema")
	}
}

func TestTheDocumentHasWhatGeneratorsNeed(t *testing.T) {
	t.Parallel()
	got := serve(storetest.SQLite(t, april)).do(call{"GET /openapi.json", "", http.StatusOK, has{
		"servers.#.url": `["/"]`,
		`paths./api/v1/openapi\.json.get.security`:                                                 `[]`,
		"paths./api/v1/events.post.responses.200.content.application/json.schema.properties.@keys": `["accepted","duplicates","rejected"]`,
		"components.schemas.Bill.properties.lines.type":                                            `"array"`,
		"components.schemas.AccountEdit.properties.raised_limits.type":                             `["array","null"]`,
	}})
	if n := strings.Count(got.Raw, `["array","null"]`); n != 1 {
		t.Errorf("%d arrays are nullable, want only the one that a request may send as null", n)
	}
}

func TestTheDocumentDescribesEveryTypeOfWebhook(t *testing.T) {
	t.Parallel()
	want := []string{string(webhook.Ping)}
	for _, kind := range webhook.Types {
		want = append(want, string(kind))
	}
	slices.Sort(want)
	if got := slices.Sorted(maps.Keys(document().Webhooks)); !slices.Equal(got, want) {
		t.Errorf("documented:\n%q\nsent:\n%q", got, want)
	}
}
