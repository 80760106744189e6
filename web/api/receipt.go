package api

import (
	"log/slog"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"meterbook/store/metering"
	"meterbook/views/wire"
)

// receiptWriter answers a request of CloudEvents.
type receiptWriter func(echo.Context, wire.Receipt) error

func receiptOf(outcomes []metering.Outcome) wire.Receipt {
	receipt := wire.Receipt{Rejected: []wire.Rejection{}}
	for i, outcome := range outcomes {
		switch {
		case outcome.Err != nil:
			receipt.Rejected = append(receipt.Rejected, wire.Rejection{Index: i, Reason: outcome.Err.Error()})
		case outcome.Duplicate:
			receipt.Duplicates++
		default:
			receipt.Accepted++
		}
	}
	return receipt
}

// openMeterPython is in the User-Agent of a client that treats any status but 204 as a failure.
const openMeterPython = "python-openmeter/"

// writeReceipt answers 200, or 422 if any event was rejected.
func writeReceipt(c echo.Context, receipt wire.Receipt) error {
	switch rejected := len(receipt.Rejected) > 0; {
	case rejected && acceptsOnlyProblem(c.Request().Header):
		c.Response().Header().Set(echo.HeaderContentType, problemJSON)
		return c.JSON(http.StatusUnprocessableEntity, newReceiptProblem(receipt))
	case rejected:
		return c.JSON(http.StatusUnprocessableEntity, receipt)
	case strings.Contains(c.Request().UserAgent(), openMeterPython):
		return c.NoContent(http.StatusNoContent)
	}
	return c.JSON(http.StatusOK, receipt)
}

// writeCollectorReceipt always answers 200. OpenMeter's collector sends a batch again for ever after a 422, and
// its `openmeter` output after any other error too, so one bad event would hold up all that follow it.
func writeCollectorReceipt(c echo.Context, receipt wire.Receipt) error {
	if len(receipt.Rejected) > 0 {
		slog.WarnContext(c.Request().Context(), "rejected a collector's events, which it will not send again",
			"count", len(receipt.Rejected), "first_reason", receipt.Rejected[0].Reason)
	}
	return c.JSON(http.StatusOK, receipt)
}

// acceptsOnlyProblem reports whether a client has asked for errors as problem details, and not as plain JSON.
func acceptsOnlyProblem(h http.Header) bool {
	accept := strings.ToLower(strings.Join(h.Values(echo.HeaderAccept), ","))
	return strings.Contains(accept, problemJSON) && !strings.Contains(accept, echo.MIMEApplicationJSON)
}

// receiptProblem is a receipt with rejections, as RFC 9457 writes an error.
type receiptProblem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	wire.Receipt
}

func newReceiptProblem(r wire.Receipt) receiptProblem {
	first := r.Rejected[0]
	p := problemf(http.StatusUnprocessableEntity, "rejected %d of %d events; at index %d: %s",
		len(r.Rejected), len(r.Rejected)+r.Accepted+r.Duplicates, first.Index, first.Reason)
	return receiptProblem{Title: p.Title, Status: p.Status, Detail: p.Detail, Receipt: r}
}
