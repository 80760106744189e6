package api

import (
	"time"
	"unicode/utf8"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"
	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/views/wire"
)

// envelope writes a structured CloudEvent from an event that came in another form.
type envelope struct {
	members []byte
	err     error
}

func (e *envelope) json(name, value string) {
	if len(e.members) > 0 {
		e.members = append(e.members, ',')
	}
	e.members = append(append(gjson.AppendJSONString(e.members, name), ':'), value...)
}

func (e *envelope) text(name, value string) {
	if !utf8.ValidString(value) { // JSON would mend it, and could make two ids one.
		e.err = billing.Invalidf(name, "is not UTF-8")
	}
	e.json(name, string(gjson.AppendJSONString(nil, value)))
}

func (e *envelope) read() store.Report {
	report := cloudEvent("{" + string(e.members) + "}")
	if e.err != nil {
		report.Err = e.err
	}
	return report
}

// structuredEvent only describes a CloudEvent; usagefile reads it.
type structuredEvent struct {
	_           struct{}           `additionalProperties:"true"`
	SpecVersion string             `json:"specversion" enum:"1.0"`
	ID          billing.EventID    `json:"id" doc:"With source, it identifies the event for ever."`
	Source      billing.Source     `json:"source"`
	Type        billing.EventType  `json:"type" doc:"One of the price book's events."`
	Subject     billing.ResourceID `json:"subject" doc:"The resource."`
	Time        time.Time          `json:"time,omitzero" doc:"By default now."`
	Data        billing.Data       `json:"data,omitempty" doc:"The event's fields. A number may be a string."`
}

func documentEvents(op *huma.Operation, schemas huma.Registry) {
	one := schemaOf[structuredEvent](schemas)
	many := &huma.Schema{Type: huma.TypeArray, Items: one, MaxItems: new(store.MaxBatch)}
	op.Description = "CloudEvents 1.0 in structured, batch or binary mode, or one event of Lago's. In binary mode the body is the data."
	op.RequestBody = &huma.RequestBody{Content: map[string]*huma.MediaType{
		"application/cloudevents+json":       {Schema: one},
		"application/cloudevents-batch+json": {Schema: many},
		echo.MIMEApplicationJSON:             {Schema: &huma.Schema{AnyOf: []*huma.Schema{one, many, schemaOf[lagoSingle](schemas), schemaOf[billing.Data](schemas)}}},
	}}
	for _, name := range attributes {
		op.Parameters = append(op.Parameters, &huma.Param{Name: "ce-" + name, In: "header", Description: "In binary mode.", Schema: schemaOf[string](schemas)})
	}
	receiptOr := func(lago *huma.Schema) *huma.Schema {
		return &huma.Schema{OneOf: []*huma.Schema{schemaOf[wire.Receipt](schemas), lago}}
	}
	op.Responses["200"] = response("Every event is stored durably.", echo.MIMEApplicationJSON, receiptOr(schemaOf[lagoSingle](schemas)))
	op.Responses["204"] = &huma.Response{Description: "In place of 200, to OpenMeter's Python client."}
	op.Responses["422"] = response("Some were rejected; the others are stored.", echo.MIMEApplicationJSON, receiptOr(schemaOf[lagoError[lagoFaults]](schemas)))
}
