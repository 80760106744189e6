package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/rating"
)

// Receipt has the outcome of the events of one request.
type Receipt struct {
	Accepted   int         `json:"accepted"`
	Duplicates int         `json:"duplicates"`
	Rejected   []Rejection `json:"rejected" nullable:"false"`
}

// Rejection is why an event was not stored.
type Rejection struct {
	Index  int    `json:"index" doc:"Its place in the request, from 0."`
	Reason string `json:"reason"`
}

// Refusal is an event that was not stored, as far as it could be read.
type Refusal struct {
	Time    time.Time          `json:"time" doc:"When it was rejected."`
	Source  billing.Source     `json:"source"`
	ID      billing.EventID    `json:"id"`
	Type    billing.EventType  `json:"type"`
	Subject billing.ResourceID `json:"subject"`
	Reason  string             `json:"reason"`
}

// NewRefusal converts a rejected event.
func NewRefusal(r billing.Refusal) Refusal {
	return Refusal{Time: r.At.UTC(), Source: r.Source, ID: r.ID, Type: r.Type, Subject: r.Subject, Reason: r.Reason}
}

// Record is a stored event, with what it contributed to a bill.
type Record struct {
	Source        billing.Source     `json:"source"`
	ID            billing.EventID    `json:"id"`
	Type          billing.EventType  `json:"type"`
	Subject       billing.ResourceID `json:"subject"`
	Time          time.Time          `json:"time"`
	Data          billing.Data       `json:"data"`
	Voided        bool               `json:"voided"`
	Free          rating.Why         `json:"free,omitempty" enum:"never_charged,not_in_plan,left_out" doc:"Why it counts toward no charge."`
	Contributions []contribution     `json:"contributions"`
}

type contribution struct {
	Charge   billing.ChargeID       `json:"charge"`
	By       billing.DimensionValue `json:"by,omitempty" doc:"The value of its line."`
	Meter    billing.MeterID        `json:"meter"`
	Quantity string                 `json:"quantity" doc:"In the charge's unit."`
	Cost     string                 `json:"cost,omitempty" doc:"Its fee or its share of the line, if the meter is a sum or a count."`
}

// NewRecord converts a usage record.
func NewRecord(r bill.Record) Record {
	return Record{
		Source: r.Source, ID: r.ID, Type: r.Type, Subject: r.Subject, Time: r.Time.UTC(), Data: r.Data,
		Voided: r.Voided, Free: r.Free,
		Contributions: mapSlice(r.Contributions, func(c rating.Contribution) contribution {
			return contribution{c.Charge.ID, c.Key(), c.Meter.ID, c.Quantity.Decimal(), optionalDecimal(c.Cost)}
		}),
	}
}
