// Package api is the HTTP API. One table of operations gives the routes, their
// rules of access and the OpenAPI document, so none can drift from another.
package api

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humaecho"
	"github.com/labstack/echo/v4"
	"golang.org/x/sync/semaphore"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/store"
)

const (
	root   = "/api"
	prefix = root + "/v1"
	// anyPath catches the paths that match no operation.
	anyPath = root + "/*"
)

// Config holds the API's dependencies.
type Config struct {
	Store     *store.Store
	Jobs      *jobs.Runner
	PublicURL *url.URL
}

type server struct {
	Config
	huma   huma.API
	bodies *semaphore.Weighted // Counts the bytes of the bodies in memory.
}

// Mount serves everything under /api/.
func Mount(e *echo.Echo, c Config) {
	s := &server{Config: c, huma: humaecho.NewV4(e, humaConfig()), bodies: semaphore.NewWeighted(maxBodiesBytes)}
	if c.PublicURL != nil && c.PublicURL.Path != "" {
		s.huma.OpenAPI().Servers[0].URL = c.PublicURL.Path
	}
	for _, o := range s.operations() {
		o.register(s, o)
	}
	e.RouteNotFound(root, unknownRoute)
	e.RouteNotFound(anyPath, unknownRoute)
}

// Document returns the OpenAPI document of the operations that Mount serves.
func Document() *huma.OpenAPI {
	s := &server{huma: humaecho.NewV4(echo.New(), humaConfig())}
	for _, o := range s.operations() {
		o.register(s, o)
	}
	return s.huma.OpenAPI()
}

// Responses have [] for an empty array, never null. Huma has this setting only as a package variable.
func init() { huma.DefaultArrayNullable = false }

// schemaName sets the webhooks' schemas apart, and keeps the released names of the audit log's, which generated clients
// use for their types.
func schemaName(t reflect.Type, hint string) string {
	if isWebhookData(t) {
		return "Webhook" + t.Name()
	}
	return strings.ReplaceAll(huma.DefaultSchemaNamer(t, hint), "AuditEntry", "Deed")
}

func humaConfig() huma.Config {
	schemas := huma.NewMapRegistry("#/components/schemas/", schemaName)
	schemas.RegisterTypeAlias(reflect.TypeFor[huma.ErrorModel](), reflect.TypeFor[problem]())
	schemas.RegisterTypeAlias(reflect.TypeFor[billing.Data](), reflect.TypeFor[map[string]any]())
	schemas.RegisterTypeAlias(reflect.TypeFor[billing.Language](), reflect.TypeFor[languageEnum]())
	return huma.Config{
		OpenAPI: &huma.OpenAPI{
			Info: &huma.Info{
				Title: "Meterbook", Version: "1", License: &huma.License{Name: "MIT", Identifier: "MIT"},
				Description: "Amounts and quantities are decimal strings, and times are RFC 3339. Any body may be sent as gzip.",
			},
			Servers:        []*huma.Server{{URL: "/", Description: "The server that this document came from."}},
			Webhooks:       documentWebhooks(schemas),
			OnAddOperation: []huma.AddOpFunc{documentRefusals},
			Components: &huma.Components{Schemas: schemas, SecuritySchemes: map[string]*huma.SecurityScheme{
				keyScheme: {Type: "http", Scheme: "bearer",
					Description: "An API key. Each operation lists the scopes that may call it."},
			}},
		},
		Formats: map[string]huma.Format{
			echo.MIMEApplicationJSON: {Marshal: huma.DefaultJSONFormat.Marshal, Unmarshal: unmarshal},
			"json":                   huma.DefaultJSONFormat, // For problem+json.
		},
		Transformers: []huma.Transformer{convertHumaError},
	}
}

func documentRefusals(document *huma.OpenAPI, op *huma.Operation) {
	op.Responses["4XX"] = response("The request is wrong or refused.", problemJSON,
		schemaOf[problem](document.Components.Schemas))
}

// operation is one method on one path.
type operation struct {
	id      string
	route   string // Like "GET /accounts/{id}".
	rule    Rule
	summary string
	handler
}

// handler is how an operation is served.
type handler struct {
	maxBody  int64
	register func(*server, operation)
}

func (o operation) describe() huma.Operation {
	method, path, _ := strings.Cut(o.route, " ")
	return huma.Operation{
		OperationID: o.id, Method: method, Path: prefix + path, Summary: o.summary,
		Tags: []string{strings.Split(path, "/")[1]}, Security: o.rule.security(),
		// A misspelt ?preview must not buy anything.
		RejectUnknownQueryParameters: method != http.MethodGet,
		// serve has already read the body, within its own limits.
		MaxBodyBytes: -1, BodyReadTimeout: -1,
	}
}

// typed serves an operation whose request huma parses and validates, and whose response huma writes.
func typed[In, Out any](handle func(context.Context, *In) (Out, error)) handler {
	return handler{maxBody: maxJSONBytes, register: func(s *server, o operation) {
		op := o.describe()
		op.Middlewares = huma.Middlewares{func(ctx huma.Context, next func(huma.Context)) {
			s.serve(humaecho.UnwrapV4(ctx), o, func(c echo.Context, body string) error {
				if err := cmp.Or(prepare(c, body), checkBodyIsRead[In](body)); err != nil {
					return err
				}
				next(ctx)
				return nil
			})
		}}
		huma.Register(s.huma, op, func(ctx context.Context, in *In) (*struct{ Body Out }, error) {
			out, err := handle(ctx, in)
			if err != nil {
				return nil, problemOf(ctx, err).withHeaders()
			}
			return &struct{ Body Out }{out}, nil
		})
	}}
}

// raw serves an operation that reads its own body.
func raw(
	maxBody int64, handle func(c echo.Context, body string) error, document func(*huma.Operation, huma.Registry),
) handler {
	return handler{maxBody: maxBody, register: func(s *server, o operation) {
		op := o.describe()
		schemas := s.huma.OpenAPI().Components.Schemas
		op.Responses = map[string]*huma.Response{"default": response("Error", problemJSON, schemaOf[problem](schemas))}
		document(&op, schemas)
		s.huma.OpenAPI().AddOperation(&op)
		s.huma.Adapter().Handle(&op, func(ctx huma.Context) { s.serve(humaecho.UnwrapV4(ctx), o, handle) })
	}}
}

func schemaOf[T any](schemas huma.Registry) *huma.Schema {
	return schemas.Schema(reflect.TypeFor[T](), true, "")
}

func response(description, mediaType string, schema *huma.Schema) *huma.Response {
	return &huma.Response{Description: description, Content: map[string]*huma.MediaType{mediaType: {Schema: schema}}}
}

func (s *server) openAPI(c echo.Context, _ string) error {
	return c.JSON(http.StatusOK, s.huma.OpenAPI())
}

func documentOpenAPI(op *huma.Operation, _ huma.Registry) {
	op.Tags = nil
	op.Responses["200"] = response("OK", echo.MIMEApplicationJSON, &huma.Schema{Type: huma.TypeObject})
}
