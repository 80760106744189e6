package api

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/views/wire"
)

// lagoFaults are Lago's error codes, by field.
type lagoFaults map[string][]string

type lagoFaultsByIndex map[string]lagoFaults

const alreadyExists = "value_already_exist"

type lagoError[Details any] struct {
	Status   int              `json:"status"`
	Error    string           `json:"error"`
	Code     string           `json:"code"`
	Details  Details          `json:"error_details"`
	Rejected []wire.Rejection `json:"rejected,omitempty" doc:"The reasons in words, which Lago does not give."`
}

func refuseLago[Details any](c echo.Context, details Details, rejected []wire.Rejection) error {
	const status = http.StatusUnprocessableEntity
	return c.JSON(status, lagoError[Details]{status, http.StatusText(status), "validation_errors", details, rejected})
}

var lagoFields = map[string]string{
	"id": "transaction_id", "source": "external_subscription_id", "subject": "external_subscription_id", "type": "code",
	"time": "timestamp",
}

func lagoFaultsOf(err error) lagoFaults {
	e, known := errors.AsType[*billing.Error](err)
	if !known {
		return lagoFaults{"event": {"value_is_invalid"}}
	}
	field := cmp.Or(lagoFields[e.Field], "properties")
	switch {
	case len(e.Reasons) > 0 && e.Reasons[0].Code == billing.EventConflict:
		return lagoFaults{"transaction_id": {alreadyExists}}
	case strings.HasPrefix(e.Message, "is missing"):
		return lagoFaults{field: {"value_is_mandatory"}}
	}
	return lagoFaults{field: {"value_is_invalid"}}
}

func documentLagoBatch(op *huma.Operation, schemas huma.Registry) {
	batch := schemaOf[lagoBatch](schemas)
	refusal := &huma.Schema{AnyOf: []*huma.Schema{
		schemaOf[lagoError[lagoFaultsByIndex]](schemas), schemaOf[lagoError[lagoFaults]](schemas),
	}}
	op.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{
		echo.MIMEApplicationJSON: {Schema: batch}, ndjson: linesBody(),
	}}
	op.Responses["200"] = response("Every event is stored durably.", echo.MIMEApplicationJSON, batch)
	op.Responses["422"] = response("Some were rejected; the others are stored.", echo.MIMEApplicationJSON, refusal)
}
