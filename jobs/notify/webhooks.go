package notify

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"meterbook/billing/webhook"
	"meterbook/store"
)

// Webhooks delivers webhook events to the operator's endpoints.
type Webhooks struct {
	Store *store.Store
	lanes lanes[webhook.EndpointID]
}

// Deliver sends the messages that are due, and counts those that arrived. Runs may overlap.
func (w *Webhooks) Deliver(ctx context.Context) (store.Done, error) { return w.DeliverTo(ctx, 0) }

// DeliverTo sends the messages that are due for one endpoint, or for all if the id is zero.
func (w *Webhooks) DeliverTo(ctx context.Context, id webhook.EndpointID) (store.Done, error) {
	endpoints, err := w.Store.Endpoints(ctx)
	if err != nil {
		return store.Done{}, err
	}
	work := map[webhook.EndpointID]func() (store.Done, error){}
	for _, e := range endpoints {
		if e.DisabledAt.IsZero() && (id == 0 || id == e.ID) {
			work[e.ID] = func() (store.Done, error) { return w.drain(ctx, e) }
		}
	}
	return w.lanes.run(work)
}

// maxFailuresPerRun leaves the rest of a failing endpoint's backlog for the next run.
const maxFailuresPerRun = 3

// overloaded are the statuses after which Standard Webhooks asks a sender to slow down. One ends the run.
var overloaded = []int{http.StatusTooManyRequests, http.StatusBadGateway, http.StatusGatewayTimeout}

func (w *Webhooks) drain(ctx context.Context, e webhook.Endpoint) (done store.Done, err error) {
	for stop := false; !stop && len(done.Failures) < maxFailuresPerRun; {
		d, found, err := w.Store.LeaseWebhook(ctx, e.ID)
		if err != nil || !found {
			return done, err
		}
		r, failure := send(ctx, e, d)
		if failure == nil && !r.ok() {
			failure = r.rejection(fmt.Errorf("the endpoint answered %d %s", r.status, http.StatusText(r.status)), false)
		}
		gone := r.status == http.StatusGone
		stop = gone || slices.Contains(overloaded, r.status)
		if err := w.Store.RecordWebhookAttempt(context.WithoutCancel(ctx), d, failure, gone); err != nil {
			return done, err
		}
		if failure != nil {
			done.Failures = append(done.Failures, fmt.Errorf("webhook %d to endpoint %d: %w", d.ID, e.ID, failure))
		} else {
			done.Count++
		}
	}
	return done, nil
}

func send(ctx context.Context, e webhook.Endpoint, d webhook.Delivery) (reply, error) {
	body, err := json.Marshal(struct {
		Type      webhook.Type       `json:"type"`
		Timestamp time.Time          `json:"timestamp"`
		Sequence  webhook.DeliveryID `json:"sequence"`
		Data      json.RawMessage    `json:"data"`
	}{d.Type, d.At, d.ID, json.RawMessage(d.Payload)})
	if err != nil {
		return reply{}, fmt.Errorf("encoding the message: %w", err)
	}
	now := time.Now() // Real time even in a sandbox: the receiver refuses an old signature.
	signature, err := signatures(e, d.MessageID, now, body)
	if err != nil {
		return reply{}, err
	}
	header := jsonHeader()
	header.Set(standardwebhooks.HeaderWebhookID, d.MessageID)
	header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	header.Set(standardwebhooks.HeaderWebhookSignature, signature)
	return request(ctx, nil, http.MethodPost, e.URL, header, body)
}

// signatures signs with each secret in use. A receiver accepts a message if it knows any one of them.
func signatures(e webhook.Endpoint, messageID string, now time.Time, body []byte) (string, error) {
	var all []string
	for _, secret := range e.SigningSecrets(now) {
		signer, err := standardwebhooks.NewWebhook(string(secret))
		if err != nil {
			return "", fmt.Errorf("read the signing secret: %w", err)
		}
		signature, err := signer.Sign(messageID, now, body)
		if err != nil {
			return "", fmt.Errorf("sign the message: %w", err)
		}
		all = append(all, signature)
	}
	return strings.Join(all, " "), nil
}
