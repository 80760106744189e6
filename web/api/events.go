package api

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/store"
	"meterbook/views/wire"
)

// sendEvents tells the modes apart by what was sent more than by its declared
// type, since OpenMeter's and Lago's senders declare plain JSON.
func (s *server) sendEvents(c echo.Context, body string) error {
	body = strings.TrimPrefix(body, byteOrderMark)
	if header := c.Request().Header; isBinary(header) {
		return s.ingest(c, binaryEvent(header, body))
	}
	if !strings.HasPrefix(body, "[") {
		if single := cloudEvent(body); single.Err == nil {
			return s.ingest(c, single)
		}
	}
	whole, err := s.readJSON(c, body)
	switch {
	case err != nil:
		return err
	case whole.IsArray():
		items, err := batchOf(whole)
		if err != nil {
			return err
		}
		reports := make([]store.Report, len(items))
		for i, item := range items {
			reports[i] = cloudEvent(item.Raw)
		}
		return s.ingest(c, reports...)
	case whole.Get("event").Exists() && !whole.Get("specversion").Exists():
		return s.sendLagoEvent(c, whole.Get("event"))
	}
	return s.ingest(c, cloudEvent(body))
}

func cloudEvent(text string) store.Report {
	e, err := usagefile.ParseCloudEvent(text)
	return store.Report{Event: e, Err: err}
}

// readJSON logs a body that is not JSON among the refused events, where an operator will look for it.
func (s *server) readJSON(c echo.Context, body string) (gjson.Result, error) {
	err := checkSyntax([]byte(body))
	if err == nil {
		return gjson.Parse(body), nil
	}
	p := faulty(http.StatusBadRequest, []fault{{Field: "body", Message: err.Error()}})
	if _, err := s.Store.Ingest(c.Request().Context(), []store.Report{{Err: p}}); err != nil {
		return gjson.Result{}, err
	}
	return gjson.Result{}, p
}

func batchOf(array gjson.Result) (items []gjson.Result, err error) {
	for _, item := range array.ForEach {
		if len(items) == store.MaxBatch {
			return nil, problemf(http.StatusRequestEntityTooLarge, "a request takes at most %d events, so none of these was stored", store.MaxBatch)
		}
		items = append(items, item)
	}
	return items, nil
}

func (s *server) ingest(c echo.Context, reports ...store.Report) error {
	outcomes, err := s.Store.Ingest(c.Request().Context(), reports)
	if err != nil {
		return err
	}
	status, receipt := http.StatusOK, wire.Receipt{Rejected: []wire.Rejection{}}
	for i, outcome := range outcomes {
		switch {
		case outcome.Err != nil:
			status, receipt.Rejected = http.StatusUnprocessableEntity, append(receipt.Rejected, wire.Rejection{Index: i, Reason: outcome.Err.Error()})
		case outcome.Duplicate:
			receipt.Duplicates++
		default:
			receipt.Accepted++
		}
	}
	if status == http.StatusOK && strings.Contains(c.Request().UserAgent(), openMeterPython) {
		return c.NoContent(http.StatusNoContent)
	}
	return c.JSON(status, receipt)
}

// openMeterPython is in the User-Agent of a client that takes any answer but 204 for a failure.
const openMeterPython = "python-openmeter/"

func (s *server) listRefusedEvents(ctx context.Context, in *wire.ListQuery) (wire.List[wire.Refusal], error) {
	page, err := s.Store.Refusals(ctx, "", in.Paging())
	return wire.NewList(page, wire.NewRefusal), err
}

type eventVoid struct {
	Source billing.Source  `json:"source"`
	ID     billing.EventID `json:"id"`
	Reason string          `json:"reason"`
}

func (s *server) voidEvent(ctx context.Context, in *struct{ Body eventVoid }) (eventVoid, error) {
	v := in.Body
	if err := cmp.Or(billing.CheckName("source", v.Source), billing.CheckName("id", v.ID)); err != nil {
		return v, err
	}
	return v, s.Store.VoidEvent(ctx, v.Source, v.ID, v.Reason)
}
