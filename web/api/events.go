package api

import (
	"context"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/tidwall/gjson"

	"meterbook/billing/usagefile"
	"meterbook/store"
	"meterbook/store/metering"
	"meterbook/views/wire"
)

// sendEvents detects the format from the body more than from its Content-Type, since OpenMeter's and Lago's
// clients both declare plain JSON.
func (s *server) sendEvents(c echo.Context, body string) error {
	body = strings.TrimPrefix(body, byteOrderMark)
	if header := c.Request().Header; isBinary(header) {
		return s.ingest(c, writeReceipt, binaryEvent(header, body))
	}
	if !strings.HasPrefix(body, "[") {
		if single := cloudEvent(body); single.Err == nil {
			return s.ingest(c, writeReceipt, single)
		}
	}
	if first := gjson.Parse(body); first.Get("event").Exists() && isLago(first) && !isJSONLines(c.Request().Header, body) {
		return s.sendLagoEvent(c, body)
	}
	return s.sendCloudEvents(c, writeReceipt, body)
}

func (s *server) sendCollectorEvents(c echo.Context, body string) error {
	return s.sendCloudEvents(c, writeCollectorReceipt, strings.TrimPrefix(body, byteOrderMark))
}

func (s *server) sendCloudEvents(c echo.Context, respond receiptWriter, body string) error {
	reports, err := s.readCloudEvents(c, body)
	if err != nil {
		return err
	}
	return s.ingest(c, respond, reports...)
}

// readCloudEvents reads JSON Lines, an array or one event.
func (s *server) readCloudEvents(c echo.Context, body string) ([]metering.IncomingEvent, error) {
	if isJSONLines(c.Request().Header, body) {
		return readLines(body, eventLine)
	}
	whole, err := s.readJSON(c, body)
	if err != nil {
		return nil, err
	}
	if !whole.IsArray() {
		return []metering.IncomingEvent{eventLine(body)}, nil
	}
	return readArray(whole, func(item gjson.Result) metering.IncomingEvent { return cloudEvent(item.Raw) })
}

func cloudEvent(text string) metering.IncomingEvent {
	e, err := usagefile.ParseCloudEvent(text)
	return metering.IncomingEvent{Event: e, Err: err}
}

// maxJSONDepth is the deepest nesting that encoding/json accepts.
const maxJSONDepth = 10_000

// readJSON parses a body. Invalid JSON is logged among the refused events, where an operator will look for it.
func (s *server) readJSON(c echo.Context, body string) (gjson.Result, error) {
	// gjson is several times quicker, but recurses without a limit, and does not say what is wrong.
	if strings.Count(body, "{")+strings.Count(body, "[") <= maxJSONDepth && gjson.Valid(body) {
		return gjson.Parse(body), nil
	}
	err := checkSyntax([]byte(body))
	if err == nil {
		return gjson.Parse(body), nil
	}
	p := validationProblem(http.StatusBadRequest, []fault{{Field: "body", Message: err.Error()}})
	if _, err := s.Store.Ingest(c.Request().Context(), []metering.IncomingEvent{{Err: p}}); err != nil {
		return gjson.Result{}, err
	}
	return gjson.Result{}, p
}

func readArray(array gjson.Result, read func(gjson.Result) metering.IncomingEvent) (reports []metering.IncomingEvent, err error) {
	// Few events are shorter, so the slice seldom has to grow.
	const eventBytes = 128
	reports = make([]metering.IncomingEvent, 0, min(len(array.Raw)/eventBytes+1, metering.MaxBatch))
	for _, item := range array.ForEach {
		if len(reports) == metering.MaxBatch {
			return nil, tooManyEvents()
		}
		reports = append(reports, read(item))
	}
	return reports, nil
}

func tooManyEvents() error {
	return problemf(http.StatusRequestEntityTooLarge, "a request accepts at most %d events, so none of these was stored",
		metering.MaxBatch)
}

func (s *server) ingest(c echo.Context, respond receiptWriter, reports ...store.Report) error {
	outcomes, err := s.Store.Ingest(c.Request().Context(), reports)
	if err != nil {
		return err
	}
	return respond(c, receiptOf(outcomes))
}

func (s *server) listRefusedEvents(ctx context.Context, in *wire.ListQuery) (wire.List[wire.Refusal], error) {
	page, err := s.Store.RejectedEvents(ctx, "", in.Paging())
	return wire.NewList(page, wire.NewRefusal), err
}
