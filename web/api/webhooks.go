package api

import (
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing/webhook"
)

// webhookType describes one type of message that the operator's service can be sent.
type webhookType struct {
	name        webhook.Type
	data        reflect.Type
	summary     string
	description string
}

func describeWebhook[P webhook.Payload](name webhook.Type, summary, description string) webhookType {
	return webhookType{name, reflect.TypeFor[P](), summary, description}
}

var webhookTypes = []webhookType{
	describeWebhook[webhook.Account](webhook.AccountCreated, "An account was created", ""),
	describeWebhook[webhook.Resource](webhook.ResourceCreated, "A resource was created",
		"If it starts without funds or over a quota, `resource.blocked` follows within seconds."),
	describeWebhook[webhook.Resource](webhook.ResourceChanged, "A resource's plan, attributes or suspensions changed", ""),
	describeWebhook[webhook.Resource](webhook.ResourceSuspended, "A resource was suspended",
		"`causes` has `overdue`, `expired` or `admin`."),
	describeWebhook[webhook.Resource](webhook.ResourceResumed, "A resource's last suspension ended",
		"It is still blocked unless `causes` is empty."),
	describeWebhook[webhook.Resource](webhook.ResourceBlocked, "Live usage stopped a resource, or its reasons changed",
		"`causes` has `no_funds`, `over_quota` or `over_budget`."),
	describeWebhook[webhook.Resource](webhook.ResourceUnblocked, "A resource's last block ended",
		"It is still suspended unless `causes` is empty."),
	describeWebhook[webhook.Resource](webhook.ResourceReleased, "A resource was released", "You can delete its data."),
	describeWebhook[webhook.Subscription](webhook.SubscriptionChanged, "A subscription changed",
		"It was bought, changed, renewed or released, expired, or got another renewal mode."),
	describeWebhook[webhook.Bill](webhook.BillIssued, "A bill or an adjustment was issued", ""),
	describeWebhook[webhook.Invoice](webhook.InvoiceIssued, "An invoice or a credit note was issued", ""),
	describeWebhook[webhook.Payment](webhook.PaymentReceived, "Cash was added to a balance", "Credit is not a payment."),
	describeWebhook[webhook.Balance](webhook.BalanceLow, "A balance is low or overdue",
		"`notice` is `low_balance`, `balance_threshold` or `overdue`."),
	describeWebhook[struct{}](webhook.Ping, "An admin sent a test", ""),
}

// isWebhookData reports whether a type is a message's data. Their names are like those of the responses.
func isWebhookData(t reflect.Type) bool {
	return t.PkgPath() == reflect.TypeFor[webhook.Type]().PkgPath()
}

func documentWebhooks(schemas huma.Registry) map[string]*huma.PathItem {
	items := map[string]*huma.PathItem{}
	for _, w := range webhookTypes {
		items[string(w.name)] = &huma.PathItem{Post: &huma.Operation{
			OperationID: "on_" + strings.ReplaceAll(string(w.name), ".", "_"),
			Summary:     w.summary, Description: w.description, Tags: []string{"webhooks"},
			Security: public.security(), // The signature takes the place of a key.
			Parameters: []*huma.Param{
				webhookHeader("webhook-id", "The same on every attempt, so that you can detect a duplicate."),
				webhookHeader("webhook-timestamp", "When this attempt was sent, in Unix seconds."),
				webhookHeader("webhook-signature", "Verify it with the endpoint's secret and a Standard Webhooks library."),
			},
			RequestBody: &huma.RequestBody{
				Required: true, Content: map[string]*huma.MediaType{echo.MIMEApplicationJSON: {Schema: w.schema(schemas)}},
			},
			Responses: map[string]*huma.Response{
				"2XX": {Description: "Received. Respond within 15 seconds, or the message is retried."},
				"410": {Description: "Pauses the endpoint. Its messages stay queued."},
			},
		}}
	}
	return items
}

func webhookHeader(name, description string) *huma.Param {
	return &huma.Param{
		Name: name, In: "header", Description: description, Required: true, Schema: &huma.Schema{Type: huma.TypeString},
	}
}

func (w webhookType) schema(schemas huma.Registry) *huma.Schema {
	data := &huma.Schema{Type: huma.TypeObject}
	if isWebhookData(w.data) {
		data = schemas.Schema(w.data, true, "")
	}
	message := &huma.Schema{
		Type: huma.TypeObject, Required: []string{"type", "timestamp", "sequence", "data"},
		Properties: map[string]*huma.Schema{
			"type":      {Type: huma.TypeString, Enum: []any{string(w.name)}},
			"timestamp": {Type: huma.TypeString, Format: "date-time", Description: "When it happened."},
			"sequence": {
				Type: huma.TypeInteger, Format: "int64",
				Description: "It rises with each change to an account. A retry can arrive after a later message.",
			},
			"data": data,
		},
	}
	message.PrecomputeMessages()
	return message
}
