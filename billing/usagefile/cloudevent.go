package usagefile

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/usagefile/internal/rows"
)

// ParseCloudEvent reads one CloudEvents 1.0 JSON object. The event has passed
// Check, and its time is zero if it gave none.
func ParseCloudEvent(json string) (billing.Event, error) {
	return parseCloudEvent(json, parseRFC3339, nil)
}

// envelope holds the attributes of a CloudEvent that Meterbook uses.
type envelope struct {
	version, id, source, kind, subject, contentType string
	time, base64, data                              string
	hasTime, hasBase64                              bool
	extensions                                      *[]attribute // Nil if they are not wanted.
}

// attribute is a value of an event that is not read.
type attribute struct {
	name  string
	value gjson.Result
}

func parseCloudEvent(
	json string, parseTime func(string) (time.Time, error), extensions *[]attribute,
) (billing.Event, error) {
	v := envelope{extensions: extensions}
	err := v.read(json)
	e := billing.Event{
		Source: billing.Source(v.source), ID: billing.EventID(v.id),
		Type: billing.EventType(v.kind), Subject: billing.ResourceID(v.subject),
	}
	switch {
	case err != nil:
		return e, err
	case v.version == "":
		return e, billing.Invalidf("specversion", `is missing: it must be "1.0"`)
	case v.version != "1.0":
		return e, billing.Invalidf("specversion", `must be "1.0", not %.20q`, v.version)
	}
	if err := e.Check(); err != nil {
		return e, err
	}
	if v.hasTime {
		if e.Time, err = parseTime(v.time); err != nil {
			return e, billing.Invalidf("time", "is invalid: %v", err)
		}
		e.Time = e.Time.Truncate(billing.Precision)
		// The zero time would be taken for a missing one, and replaced by the clock's.
		if e.Time.IsZero() {
			return e, billing.Invalidf("time", "is in the year 1; give the real time or leave it out")
		}
	}
	e.Data, err = v.readData()
	return e, err
}

func (v *envelope) read(json string) (err error) {
	if err := rows.CheckObject(json); err != nil {
		return err
	}
	seen := make(map[string]struct{}, 8)
	gjson.Parse(json).ForEach(func(key, value gjson.Result) bool {
		if _, twice := seen[key.Str]; twice {
			err = refusef("the event has the key %.60q twice", key.Str)
			return false
		}
		seen[key.Str] = struct{}{}
		if value.Type != gjson.Null {
			err = v.set(key.Str, value)
		}
		return err == nil
	})
	return err
}

func (v *envelope) set(key string, value gjson.Result) error {
	switch key {
	case "specversion":
		v.version = value.Str
	case "id":
		v.id = value.Str
	case "source":
		v.source = value.Str
	case "type":
		v.kind = value.Str
	case "subject":
		v.subject = value.Str
	case "datacontenttype":
		v.contentType = value.Str
	case "time":
		v.time = value.Str
		v.hasTime = true
	case "data_base64":
		v.base64 = value.Str
		v.hasBase64 = true
	case "data":
		v.data = value.Raw
		return nil
	default:
		if v.extensions != nil {
			*v.extensions = append(*v.extensions, attribute{key, value})
		}
		return nil
	}
	switch {
	case value.Type != gjson.String:
		return billing.Invalidf(key, "must be a JSON string")
	// Half a surrogate pair is read as U+FFFD, which would make two ids one.
	case strings.Contains(value.Str, "\uFFFD") && strings.Contains(strings.ToLower(value.Raw), `\ud`):
		return billing.Invalidf(key, "has an escape that is not valid Unicode")
	}
	return nil
}

func (v *envelope) readData() (billing.Data, error) {
	media, _, _ := strings.Cut(strings.ToLower(v.contentType), ";")
	media = strings.TrimSpace(media)
	switch {
	case v.data == "" && !v.hasBase64:
		return billing.Data{}, nil
	case media != "" && !strings.HasSuffix(media, "/json") && !strings.HasSuffix(media, "+json"):
		return nil, billing.Invalidf("datacontenttype", "must be application/json, not %.60q", v.contentType)
	case !v.hasBase64:
		return billing.ParseData(v.data)
	case v.data != "":
		return nil, billing.Invalidf("data_base64", "cannot be given together with data")
	}
	decoded, err := base64.StdEncoding.DecodeString(v.base64)
	if err != nil {
		return nil, billing.Invalidf("data_base64", "is not valid base64")
	}
	text := string(decoded)
	if rows.NestsTooDeep(text) {
		return nil, billing.Invalidf("data_base64", "is nested more than %d deep", rows.MaxNesting)
	}
	return billing.ParseData(text)
}

func parseRFC3339(text string) (time.Time, error) {
	// The RFC allows a lower-case t and z. Go allows a one-digit hour and a decimal comma.
	t, err := time.Parse(time.RFC3339Nano, strings.ToUpper(text))
	if err == nil && (text[13] != ':' || text[19] == ',') {
		err = errors.ErrUnsupported
	}
	if err != nil {
		return t, fmt.Errorf("%.60q is not in RFC 3339; write it like 2026-04-01T09:30:00Z", text)
	}
	return t, nil
}
