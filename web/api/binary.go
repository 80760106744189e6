package api

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/store/metering"
)

// attributes are the CloudEvents attributes that are read from ce- headers in binary mode.
var attributes = [...]string{"specversion", "id", "source", "type", "subject", "time"}

// isBinary reports whether a request is in binary mode. In the HTTP binding, a CloudEvents media type overrides the
// headers.
func isBinary(h http.Header) bool {
	return (h.Get("Ce-Specversion") != "" || h.Get("Ce-Id") != "") &&
		!strings.HasPrefix(strings.ToLower(h.Get(echo.HeaderContentType)), "application/cloudevents")
}

// binaryEvent converts a binary-mode request to structured mode, so that one parser validates both.
func binaryEvent(h http.Header, body string) metering.IncomingEvent {
	var e envelope
	for _, name := range attributes {
		switch values := h.Values("Ce-" + name); len(values) {
		case 0:
		case 1:
			e.text(name, decodeHeader(values[0]))
		default:
			return metering.IncomingEvent{Err: billing.Invalidf("ce-"+name, "is given twice")}
		}
	}
	if len(body) > billing.MaxDataBytes {
		report := e.read()
		_, report.Err = billing.ParseData(body)
		return report
	}
	if body != "" {
		e.text("datacontenttype", h.Get(echo.HeaderContentType))
		e.text("data_base64", base64.StdEncoding.EncodeToString([]byte(body)))
	}
	return e.read()
}

// decodeHeader keeps a value that is not validly escaped as it is: many senders escape nothing.
func decodeHeader(value string) string {
	if strings.HasPrefix(value, `"`) {
		if unquoted, err := strconv.Unquote(value); err == nil {
			value = unquoted
		}
	}
	if decoded, err := url.PathUnescape(value); err == nil {
		return decoded
	}
	return value
}
