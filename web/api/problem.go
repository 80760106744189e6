package api

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/store/metering"
	"meterbook/views/wire"
)

const problemJSON = "application/problem+json"

// problem is an error as RFC 9457 writes it.
type problem struct {
	Title   string        `json:"title"`
	Status  int           `json:"status"`
	Detail  string        `json:"detail"`
	Reasons []wire.Reason `json:"reasons,omitempty" doc:"On a 409, every billing rule that refuses the request."`
	Errors  []fault       `json:"errors,omitempty" doc:"On a 400 or 422, what is wrong and where."`
}

// fault is one validation error. The type's name is that of its schema in the OpenAPI document.
type fault struct {
	Field   string `json:"field,omitempty"`
	Line    int    `json:"line,omitempty" doc:"In a price book, from 1."`
	Column  int    `json:"column,omitempty"`
	Message string `json:"message"`
}

func (p *problem) Error() string           { return p.Detail }
func (p *problem) GetStatus() int          { return p.Status }
func (*problem) ContentType(string) string { return problemJSON }

func problemf(status int, format string, args ...any) *problem {
	return &problem{Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...)}
}

// maxFaults keeps the response to a wholly invalid request short.
const maxFaults = 20

func validationProblem(status int, faults []fault) *problem {
	faults = faults[:min(len(faults), maxFaults)]
	sentences := make([]string, len(faults))
	for i, f := range faults {
		sentences[i] = strings.TrimSpace(f.Field + " " + f.Message)
	}
	p := problemf(status, "%s", strings.Join(sentences, "; "))
	p.Errors = faults
	return p
}

// problemOf is the one place where an error gets its status.
func problemOf(ctx context.Context, err error) *problem {
	if p, ok := errors.AsType[*problem](err); ok {
		return p
	}
	if errors.Is(err, metering.ErrRevoked) {
		return problemf(http.StatusUnauthorized, "%v", err)
	}
	if inBook, ok := errors.AsType[book.Problems](err); ok {
		p := problemf(http.StatusUnprocessableEntity, "%v", inBook)
		for _, at := range inBook {
			p.Errors = append(p.Errors, fault{Line: at.Line, Column: at.Column, Message: at.Message})
		}
		return p
	}
	if e, ok := errors.AsType[*billing.Error](err); ok {
		switch e.Code {
		case billing.Invalid:
			return validationProblem(http.StatusUnprocessableEntity, []fault{{Field: e.Field, Message: e.Message}})
		case billing.NotFound:
			return problemf(http.StatusNotFound, "%v", e)
		case billing.Busy:
			return problemf(http.StatusServiceUnavailable, "%v", e)
		case billing.Refused:
			p := problemf(http.StatusConflict, "%v", e)
			p.Reasons = wire.NewReasons(e.Reasons)
			return p
		}
	}
	if ctx.Err() != nil {
		return problemf(http.StatusServiceUnavailable, "the request was interrupted, and may or may not have taken effect")
	}
	slog.ErrorContext(ctx, "an API request failed", "error", err)
	return problemf(http.StatusInternalServerError, "an internal error occurred; see the server's log")
}

func (p *problem) headers() http.Header {
	header := http.Header{}
	switch p.Status {
	case http.StatusServiceUnavailable:
		header.Set(echo.HeaderRetryAfter, "1")
	case http.StatusUnsupportedMediaType:
		header.Set(echo.HeaderAcceptEncoding, "gzip")
	case http.StatusUnauthorized:
		header.Set(echo.HeaderWWWAuthenticate, "Bearer")
	}
	return header
}

func (p *problem) withHeaders() error { return huma.ErrorWithHeaders(p, p.headers()) }

func (p *problem) write(c echo.Context) error {
	maps.Copy(c.Response().Header(), p.headers())
	c.Response().Header().Set(echo.HeaderContentType, problemJSON)
	return c.JSON(p.Status, p)
}

// convertHumaError turns huma's own errors into problems, without the copy of the request that they carry.
func convertHumaError(_ huma.Context, _ string, answer any) (any, error) {
	model, ok := answer.(*huma.ErrorModel)
	if !ok {
		return answer, nil
	}
	if len(model.Errors) == 0 {
		return problemf(model.Status, "%s", model.Detail), nil
	}
	faults := make([]fault, len(model.Errors))
	for i, e := range model.Errors {
		faults[i] = faultOf(e)
	}
	return validationProblem(model.Status, faults), nil
}

func faultOf(e *huma.ErrorDetail) fault {
	place, field, isField := strings.Cut(fmt.Sprintf("%.100s", e.Location), ".")
	if name, found := strings.CutPrefix(e.Message, "expected required property "); found {
		return fault{
			Field:   strings.TrimPrefix(field+"."+strings.TrimSuffix(name, " to be present"), "."),
			Message: "is missing",
		}
	}
	switch {
	case e.Message == "unexpected property" || e.Message == "unknown query parameter":
		return fault{Field: field, Message: "is not known in this request's " + place}
	case strings.HasPrefix(e.Message, "required "):
		return fault{Field: field, Message: "is missing from the " + place}
	case isField:
		return fault{Field: field, Message: "is invalid: " + e.Message}
	}
	return fault{Field: place, Message: fmt.Sprintf("%.300s", e.Message)}
}
