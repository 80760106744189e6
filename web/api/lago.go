package api

import (
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/labstack/echo/v4"
	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/store/metering"
	"meterbook/views/wire"
)

// lagoEvent is an event of Lago's API, as it is sent and echoed.
type lagoEvent struct {
	_             struct{}           `additionalProperties:"true"`
	LagoID        string             `json:"lago_id,omitempty" format:"uuid" readOnly:"true"`
	TransactionID billing.EventID    `json:"transaction_id"`
	Subscription  billing.ResourceID `json:"external_subscription_id" doc:"The resource."`
	Code          billing.EventType  `json:"code" doc:"One of the price book's events."`
	Timestamp     decimal            `json:"timestamp,omitempty" doc:"Sent as Unix seconds, by default now; echoed in RFC 3339."`
	Properties    billing.Data       `json:"properties" required:"false"`
	CreatedAt     time.Time          `json:"created_at,omitzero" readOnly:"true"`
	// Clients that check the answer's shape expect these two.
	LagoCustomer     *string `json:"lago_customer_id" required:"false" readOnly:"true"`
	LagoSubscription *string `json:"lago_subscription_id" required:"false" readOnly:"true"`
}

type lagoSingle struct {
	Event lagoEvent `json:"event"`
}

type lagoBatch struct {
	Events []lagoEvent `json:"events" nullable:"false"`
}

func (s *server) sendLagoEvent(c echo.Context, body string) error {
	whole, err := s.readJSON(c, body)
	if err != nil {
		return err
	}
	reports := []metering.IncomingEvent{readLago(whole.Get("event"))}
	outcomes, err := s.Store.Ingest(c.Request().Context(), reports)
	switch {
	case err != nil:
		return err
	case outcomes[0].Duplicate:
		return refuseLago(c, lagoFaults{"transaction_id": {alreadyExists}}, nil)
	case outcomes[0].Err != nil:
		return refuseLago(c, lagoFaultsOf(outcomes[0].Err), []wire.Rejection{{Reason: outcomes[0].Err.Error()}})
	}
	return c.JSON(http.StatusOK, lagoSingle{echoLago(reports[0], outcomes[0])})
}

// sendLagoBatch echoes a duplicate, where Lago would fail the batch, so that a batch can be sent again.
func (s *server) sendLagoBatch(c echo.Context, body string) error {
	reports, err := s.readLagoBatch(c, strings.TrimPrefix(body, byteOrderMark))
	if err != nil {
		return err
	}
	if len(reports) == 0 {
		return refuseLago(c, lagoFaults{"events": {"no_events"}}, nil)
	}
	outcomes, err := s.Store.Ingest(c.Request().Context(), reports)
	if err != nil {
		return err
	}
	var stored lagoBatch
	var rejected []wire.Rejection
	faults := lagoFaultsByIndex{}
	for i, outcome := range outcomes {
		if outcome.Err != nil {
			faults[strconv.Itoa(i)] = lagoFaultsOf(outcome.Err)
			rejected = append(rejected, wire.Rejection{Index: i, Reason: outcome.Err.Error()})
			continue
		}
		stored.Events = append(stored.Events, echoLago(reports[i], outcome))
	}
	if len(rejected) > 0 {
		return refuseLago(c, faults, rejected)
	}
	return c.JSON(http.StatusOK, stored)
}

// readLagoBatch reads {"events": […]}, or JSON Lines.
func (s *server) readLagoBatch(c echo.Context, body string) ([]metering.IncomingEvent, error) {
	if isJSONLines(c.Request().Header, body) {
		return readLines(body, lagoLine)
	}
	whole, err := s.readJSON(c, body)
	if err != nil {
		return nil, err
	}
	if events := whole.Get("events"); events.IsArray() {
		return readArray(events, readLago)
	}
	if isLago(whole) { // JSON Lines of one line.
		return []metering.IncomingEvent{lagoLine(body)}, nil
	}
	return nil, nil
}

// readLago gives each subscription a source of its own, since a transaction id is unique only within one.
func readLago(event gjson.Result) metering.IncomingEvent {
	var e envelope
	e.text("specversion", "1.0")
	subscription := event.Get("external_subscription_id")
	e.text("source", "lago/"+subscription.String())
	for _, field := range [...]struct {
		name  string
		value gjson.Result
	}{{"id", event.Get("transaction_id")}, {"subject", subscription}, {"type", event.Get("code")}} {
		if field.value.Type == gjson.Number {
			e.text(field.name, field.value.Raw)
		} else if field.value.Exists() {
			e.json(field.name, field.value.Raw)
		}
	}
	// PHP writes an empty map as [].
	if properties := event.Get("properties"); properties.Exists() && properties.Raw != "[]" {
		e.json("data", properties.Raw)
	}
	report := e.read()
	if report.Err == nil {
		report.Time, report.Err = unixTime(event.Get("timestamp"))
	}
	return report
}

// maxUnixSeconds is in the year 5138, and far below today's time in milliseconds.
const maxUnixSeconds = 100_000_000_000

func unixTime(stamp gjson.Result) (time.Time, error) {
	text := stamp.Raw
	if stamp.Type == gjson.String || stamp.Type == gjson.Null {
		text = stamp.Str
		if text == "" {
			return time.Time{}, nil
		}
	}
	seconds, err := exact.Parse(text)
	if err != nil || seconds.Sign() < 0 || seconds.Cmp(exact.Int(maxUnixSeconds)) > 0 {
		return time.Time{}, billing.Invalidf("time",
			"must be in Unix seconds, like 1775035800 or 1775035800.25, not %.60q", text)
	}
	micros, _ := seconds.Mul(exact.Int(1e6)).Round(0, exact.Down).Int64() // It is whole, and in range.
	return time.UnixMicro(micros).UTC(), nil
}

func echoLago(r metering.IncomingEvent, stored metering.Outcome) lagoEvent {
	return lagoEvent{
		LagoID:        uuid.NewSHA1(uuid.NameSpaceURL, []byte(string(r.Source)+"\n"+string(r.ID))).String(),
		TransactionID: r.ID, Subscription: r.Subject, Code: r.Type, Properties: r.Data,
		Timestamp: decimal(stored.Time.UTC().Format(time.RFC3339Nano)), CreatedAt: time.Now().UTC().Truncate(time.Second),
	}
}
