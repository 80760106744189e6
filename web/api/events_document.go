package api

import (
	"maps"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/store/metering"
	"meterbook/views/wire"
)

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

// cloudEventsBodies are the forms in which CloudEvents can be sent, with other schemas that plain JSON may have.
func cloudEventsBodies(schemas huma.Registry, others ...*huma.Schema) map[string]*huma.MediaType {
	one := schemaOf[structuredEvent](schemas)
	many := &huma.Schema{Type: huma.TypeArray, Items: one, MaxItems: new(metering.MaxBatch)}
	return map[string]*huma.MediaType{
		"application/cloudevents+json":       {Schema: one},
		"application/cloudevents-batch+json": {Schema: many},
		echo.MIMEApplicationJSON:             {Schema: &huma.Schema{AnyOf: append([]*huma.Schema{one, many}, others...)}},
		ndjson:                               linesBody(),
	}
}

func linesBody() *huma.MediaType {
	return &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString, Description: "JSON Lines: an event on each line."}}
}

func documentEvents(op *huma.Operation, schemas huma.Registry) {
	op.Description = "CloudEvents 1.0 in structured, batch or binary mode or as JSON Lines, or one event of Lago's. " +
		"In binary mode the body is the data."
	op.RequestBody = &huma.RequestBody{
		Content: cloudEventsBodies(schemas, schemaOf[lagoSingle](schemas), schemaOf[billing.Data](schemas)),
	}
	for _, name := range attributes {
		op.Parameters = append(op.Parameters, &huma.Param{
			Name: "ce-" + name, In: "header", Description: "In binary mode.", Schema: schemaOf[string](schemas),
		})
	}
	// The receipt's fields also stand beside the alternatives, so that a generated client can read them directly.
	receiptOr := func(lago *huma.Schema) *huma.Schema {
		receipt := schemaOf[wire.Receipt](schemas)
		return &huma.Schema{
			OneOf:      []*huma.Schema{receipt, lago},
			Properties: maps.Clone(schemas.SchemaFromRef(receipt.Ref).Properties),
		}
	}
	op.Responses["200"] = response("Every event is stored durably.", echo.MIMEApplicationJSON,
		receiptOr(schemaOf[lagoSingle](schemas)))
	op.Responses["204"] = &huma.Response{Description: "In place of 200, to OpenMeter's Python client."}
	op.Responses["422"] = response("Some were rejected; the others are stored.",
		echo.MIMEApplicationJSON, receiptOr(schemaOf[lagoError[lagoFaults]](schemas)))
	op.Responses["422"].Content[problemJSON] = &huma.MediaType{Schema: schemaOf[receiptProblem](schemas)}
}

func documentCollectorEvents(op *huma.Operation, schemas huma.Registry) {
	op.Tags = []string{"events"}
	op.Description = "CloudEvents only, answered with 200 even if some are rejected. The path is the one that " +
		"OpenMeter's collector asks for when its URL ends in " + prefix + "/collector."
	op.RequestBody = &huma.RequestBody{Required: true, Content: cloudEventsBodies(schemas)}
	op.Responses["200"] = response("All but those in rejected are stored durably.", echo.MIMEApplicationJSON,
		schemaOf[wire.Receipt](schemas))
}
