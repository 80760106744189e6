package api

import (
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/store/metering"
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
	if !utf8.ValidString(value) { // JSON would replace the bad bytes, and could make two ids equal.
		e.err = billing.Invalidf(name, "is not UTF-8")
	}
	e.json(name, string(gjson.AppendJSONString(nil, value)))
}

func (e *envelope) read() metering.IncomingEvent {
	report := cloudEvent("{" + string(e.members) + "}")
	if e.err != nil {
		report.Err = e.err
	}
	return report
}
