package api

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/tidwall/gjson"

	"meterbook/billing"
)

// checkBodyIsRead refuses a body for an operation that takes none, since huma would ignore it. An empty object passes.
func checkBodyIsRead[In any](body string) error {
	for _, name := range []string{"Body", "RawBody"} {
		if _, takesBody := reflect.TypeFor[In]().FieldByName(name); takesBody {
			return nil
		}
	}
	body = strings.TrimSpace(strings.TrimPrefix(body, byteOrderMark))
	if body == "" || body == "null" {
		return nil
	}
	if checkSyntax([]byte(body)) != nil || !gjson.Parse(body).IsObject() {
		return billing.Invalidf("body", "must be empty for this request")
	}
	for key := range gjson.Parse(body).ForEach {
		return billing.Invalidf(fmt.Sprintf("%.100s", key.Str), "is not known in this request's body")
	}
	return nil
}
