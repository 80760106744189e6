package notify

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"meterbook/billing/notice"
	"meterbook/store"
	"meterbook/views/locale"
)

// Chat sends notices to customers' chat groups and phones.
type Chat struct {
	Store     *store.Store
	PublicURL *url.URL
	Transport http.RoundTripper // Nil for the network.
	lanes     lanes[chatLane]
}

// chatLane identifies one unit of parallel work: sending to a target, or fetching a text message's receipt.
type chatLane struct {
	target  notice.TargetID
	receipt notice.DeliveryID
}

var errNotOffered = errors.New("the operator does not offer this service")

// Limits on sending.
const (
	targetBatchSize  = 64
	receiptBatchSize = 32
)

// Deliver sends each target its next message, and counts those that a service accepted. One message for each target
// in a run stays within every service's rate limit. Runs may overlap.
func (c *Chat) Deliver(ctx context.Context) (store.Done, error) {
	targets, err := c.Store.ChannelsWithDueMessages(ctx, targetBatchSize)
	if err != nil {
		return store.Done{}, err
	}
	work := map[chatLane]func() (store.Done, error){}
	for _, t := range targets {
		work[chatLane{target: t.ID}] = func() (store.Done, error) { return c.deliver(ctx, t) }
	}
	if err := c.addReceiptChecks(ctx, work); err != nil {
		return store.Done{}, err
	}
	return c.lanes.run(work)
}

func (c *Chat) deliver(ctx context.Context, t notice.Target) (done store.Done, err error) {
	d, found, err := c.Store.LeaseChat(ctx, t.ID)
	if err != nil || !found {
		return done, err
	}
	_, message, err := localize(ctx, c.Store, d)
	if err != nil {
		return done, err
	}
	r, failure := c.send(ctx, t, message.Title+"\n"+message.Body, c.PublicURL.String()+message.Path)
	ctx = context.WithoutCancel(ctx)
	switch {
	case failure != nil:
		done.Failures = []error{fmt.Errorf("notice %d to channel %d: %w", d.Notice.ID, t.ID, failure)}
		return done, c.Store.RecordChatAttempt(ctx, t, d, failure, notice.RetryAfter(failure))
	case t.Channel == notice.SMS && !twilioReceipt(r.body).Delivered:
		return store.Done{Count: 1}, c.Store.RecordChatAccepted(ctx, t, d, gjson.GetBytes(r.body, "sid").Str)
	default:
		return store.Done{Count: 1}, c.Store.RecordChatAttempt(ctx, t, d, nil, 0)
	}
}

// Try sends a test message to an address that need not be stored.
func (c *Chat) Try(ctx context.Context, t notice.Target) error {
	_, err := c.send(ctx, t, locale.New(t.Language, "", nil).T("channels.test_message"), c.PublicURL.String())
	return err
}

// Test sends a test message to a customer's target, and records the result on the target.
func (c *Chat) Test(ctx context.Context, id notice.TargetID) (delivered bool, err error) {
	t, err := c.Store.LeaseChannelTest(ctx, id)
	if err != nil {
		return false, err
	}
	ctx = store.Privileged(ctx) // The target is the customer's own.
	failure := c.Try(ctx, t)
	return failure == nil, c.Store.RecordChatAttempt(context.WithoutCancel(ctx), t, notice.Delivery{}, failure,
		notice.RetryAfter(failure))
}

func (c *Chat) send(ctx context.Context, t notice.Target, text, link string) (r reply, err error) {
	// The address is checked again, since it may have been stored under an older rule.
	if err := t.Channel.CheckAddress(t.Address); err != nil {
		return r, err
	}
	offer, err := c.Store.ChannelOffer(ctx)
	if err != nil {
		return r, err
	}
	if !slices.Contains(offer.Channels(), t.Channel) {
		return r, errNotOffered
	}
	call, err := compose(t, offer.Twilio, text, link, time.Now())
	if err != nil {
		return r, err
	}
	if r, err = request(ctx, c.Transport, http.MethodPost, call.address, call.header, call.body); err != nil {
		return r, err
	}
	if err := checkReply(t.Channel, r); err != nil {
		// A service may quote what it was sent.
		return r, r.rejection(fmt.Errorf("%.300s", redact(err.Error(), t, offer.Twilio)), isPermanent(t.Channel, r))
	}
	return r, nil
}

func redact(text string, t notice.Target, twilio notice.Twilio) string {
	parts := strings.FieldsFunc(string(t.Address), func(r rune) bool { return strings.ContainsRune("/?=&", r) })
	for _, secret := range []string{string(t.Secret), string(twilio.Token), parts[len(parts)-1]} {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "…")
		}
	}
	return text
}
