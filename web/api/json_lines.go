package api

import (
	"encoding/json"
	"mime"
	"net/http"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/tidwall/gjson"

	"meterbook/store/metering"
)

const ndjson = "application/x-ndjson"

// linesTypes are the media types that senders declare for JSON Lines.
var linesTypes = []string{
	ndjson, "application/ndjson", "application/jsonl", "application/jsonlines", "application/x-jsonlines",
}

// isJSONLines reports whether a body has an event on each line. Many senders declare plain JSON, so
// it is enough that the first line is a whole object and that another follows.
func isJSONLines(h http.Header, body string) bool {
	body = strings.TrimSpace(body)
	first, _, more := strings.Cut(body, "\n")
	if more && strings.HasPrefix(first, "{") && json.Valid([]byte(first)) {
		return true
	}
	// A body that is one JSON value is read as that, whatever was declared.
	mediaType, _, _ := mime.ParseMediaType(h.Get(echo.HeaderContentType))
	return more && slices.Contains(linesTypes, mediaType) && !json.Valid([]byte(body))
}

// readLines reads an event from each line that is not blank. A line that is not JSON is rejected alone.
func readLines(body string, read func(line string) metering.IncomingEvent) (reports []metering.IncomingEvent, err error) {
	for line := range strings.Lines(body) {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		if len(reports) == metering.MaxBatch {
			return nil, tooManyEvents()
		}
		if err := checkSyntax([]byte(line)); err != nil {
			reports = append(reports, metering.IncomingEvent{Err: problemf(http.StatusBadRequest, "the line %v", err)})
		} else {
			reports = append(reports, read(line))
		}
	}
	return reports, nil
}

// isLago reports whether an object is an event of Lago's, with or without its wrapper.
func isLago(object gjson.Result) bool {
	return !object.Get("specversion").Exists() && (object.Get("event").Exists() || object.Get("transaction_id").Exists())
}

// eventLine reads a CloudEvent, or else an event of Lago's.
func eventLine(line string) metering.IncomingEvent {
	report := cloudEvent(line)
	if report.Err != nil && isLago(gjson.Parse(line)) {
		return lagoLine(line)
	}
	return report
}

// lagoLine reads an event of Lago's, with or without its wrapper.
func lagoLine(line string) metering.IncomingEvent {
	event := gjson.Parse(line)
	if wrapped := event.Get("event"); wrapped.IsObject() {
		event = wrapped
	}
	return readLago(event)
}
