package pay

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing"
	"meterbook/billing/payment"
	"meterbook/store"
	"meterbook/store/accounting"
)

// WebhookPath is where Stripe sends its events.
const WebhookPath = "/webhooks/stripe"

// EventTypes returns the events that the webhook should be sent.
func EventTypes() []string {
	return []string{
		"checkout.session.completed", "checkout.session.async_payment_succeeded",
		"checkout.session.async_payment_failed", "checkout.session.expired",
		"payment_intent.succeeded", "payment_intent.payment_failed",
		"charge.refunded", "refund.created", "refund.updated", "refund.failed",
		"charge.dispute.created", "charge.dispute.updated", "charge.dispute.closed",
		"charge.dispute.funds_withdrawn", "charge.dispute.funds_reinstated",
	}
}

// eventObject is all that is read of an event's object. These fields are the same in every API version.
type eventObject struct {
	Intent   payment.Ref `json:"payment_intent"`
	Metadata struct {
		Token payment.Token `json:"meterbook"`
	} `json:"metadata"`
}

func (s eventObject) mention() accounting.PaymentReference {
	return accounting.PaymentReference{Token: s.Metadata.Token, Intent: s.Intent}
}

// Webhook verifies and handles an event. After any error but billing.Invalid, Stripe should send it again.
func (s *Stripe) Webhook(ctx context.Context, body []byte, signature string) error {
	settings, err := s.store.StripeSettings(ctx)
	if err != nil && billing.CodeOf(err) != billing.Refused {
		return err
	}
	// The library would accept what was signed with an empty secret.
	if secret := string(settings.SigningSecret); secret == "" || stripe.ValidatePayload(body, signature, secret) != nil {
		return billing.Invalidf("Stripe-Signature", "is missing, too old, or not made with the signing secret")
	}
	var event struct {
		Type string `json:"type"`
		Data struct {
			Object json.RawMessage `json:"object"`
		} `json:"data"`
	}
	var about eventObject
	if json.Unmarshal(body, &event) != nil ||
		slices.Contains(EventTypes(), event.Type) && json.Unmarshal(event.Data.Object, &about) != nil {
		return billing.Invalidf("the body", "is not a Stripe event")
	}
	id, err := s.store.RecordStripeWebhook(ctx, about.mention())
	if err == nil && id != 0 {
		_, err = s.with(settings).refresh(ctx, id)
	}
	return err
}

// Reconcile reads Stripe's event list to make up for lost webhooks, and detaches removed cards.
func (s *Stripe) Reconcile(ctx context.Context) (store.Done, error) {
	c, err := s.client(ctx)
	if billing.CodeOf(err) == billing.Refused {
		return store.Done{}, nil
	} else if err != nil {
		return store.Done{}, err
	}
	err = cmp.Or(c.readEvents(ctx), c.detachCards(ctx))
	return store.Done{}, cmp.Or(c.reportKey(ctx, err), err)
}

const (
	day = 24 * time.Hour
	// eventRetention is a little under the 30 days for which Stripe lists an event.
	eventRetention = 29 * day
	// overlap allows for an event that is listed late, and for this machine's clock.
	overlap = 10 * time.Minute
)

func (c client) readEvents(ctx context.Context) error {
	status, err := c.store.StripeStatus(ctx)
	if err != nil {
		return err
	}
	now := time.Now()
	since := status.ReadAt
	gap := now.Sub(since) > eventRetention
	if gap {
		since = now
	}
	events := c.api.V1Events.List(ctx, &stripe.EventListParams{
		ListParams: largestPages, Types: stripe.StringSlice(EventTypes()),
		CreatedRange: &stripe.RangeQueryParams{GreaterThanOrEqual: since.Add(-overlap).Unix()},
	})
	var mentions []accounting.PaymentReference
	for e, err := range events.All(ctx) {
		if err != nil {
			return sanitize(err)
		}
		var about eventObject
		if e.Data != nil && json.Unmarshal(e.Data.Raw, &about) == nil { // What cannot be read is not ours.
			mentions = append(mentions, about.mention())
		}
	}
	return c.store.RecordStripeEvents(ctx, now, mentions, gap)
}
