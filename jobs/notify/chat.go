package notify

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing/notice"
	"meterbook/store"
	"meterbook/views/locale"
)

// Chat sends notices to customers' chat groups and phones.
type Chat struct {
	Store     *store.Store
	PublicURL *url.URL
	Transport http.RoundTripper // Nil for the network.
	lanes     lanes[notice.TargetID]
}

// Limits on sending.
const (
	targetsAtOnce = 64
	maxPause      = time.Hour
)

// Deliver sends each target its next message, and counts those that arrived.
// One a run keeps within every service's rate. Runs may overlap.
func (c *Chat) Deliver(ctx context.Context) (store.Done, error) {
	targets, err := c.Store.WaitingTargets(ctx, targetsAtOnce)
	if err != nil {
		return store.Done{}, err
	}
	work := map[notice.TargetID]func() (store.Done, error){}
	for _, t := range targets {
		work[t.ID] = func() (store.Done, error) { return c.deliver(ctx, t) }
	}
	return c.lanes.run(work)
}

func (c *Chat) deliver(ctx context.Context, t notice.Target) (done store.Done, err error) {
	d, found, err := c.Store.LeaseChat(ctx, t.ID)
	if err != nil || !found {
		return done, err
	}
	_, message, err := word(ctx, c.Store, d)
	if err != nil {
		return done, err
	}
	pause, failure := c.send(ctx, t, message.Title+"\n"+message.Body, c.PublicURL.String()+message.Path)
	if done.Count = 1; failure != nil {
		done = store.Done{Failures: []error{fmt.Errorf("notice %d to channel %d: %w", d.Notice.ID, t.ID, failure)}}
	}
	return done, c.Store.ChatTried(context.WithoutCancel(ctx), t, d, failure, pause)
}

// Try sends a test message to an address that need not be stored.
func (c *Chat) Try(ctx context.Context, t notice.Target) error {
	_, err := c.send(ctx, t, locale.New(t.Language, "", nil).T("channels.test_message"), c.PublicURL.String())
	return err
}

// Test sends a test message to a customer's target, which then shows how it went.
func (c *Chat) Test(ctx context.Context, id notice.TargetID) (arrived bool, err error) {
	t, err := c.Store.LeaseTest(ctx, id)
	if err != nil {
		return false, err
	}
	ctx = store.Privileged(ctx) // The target is the customer's own.
	failure := c.Try(ctx, t)
	return failure == nil, c.Store.ChatTried(context.WithoutCancel(ctx), t, notice.Delivery{}, failure, 0)
}

// send also returns how long the service asked to be left alone.
func (c *Chat) send(ctx context.Context, t notice.Target, text, link string) (pause time.Duration, err error) {
	// Again, since what is stored may be older than the rule.
	if err := t.Channel.CheckAddress(t.Address); err != nil {
		return 0, err
	}
	offer, err := c.Store.ChannelOffer(ctx)
	if err != nil {
		return 0, err
	}
	if !slices.Contains(offer.Channels(), t.Channel) {
		return 0, errors.New("the operator does not offer this service")
	}
	call, err := compose(t, offer.Twilio, text, link, time.Now())
	if err != nil {
		return 0, err
	}
	r, err := post(ctx, c.Transport, call.address, call.header, call.body)
	if err != nil {
		return 0, err
	}
	seconds, _ := strconv.ParseInt(r.header.Get("Retry-After"), 10, 32) // Most answers have none.
	if err := judge(t.Channel, r); err != nil {
		// A service may quote what it was sent.
		return min(time.Duration(seconds)*time.Second, maxPause), fmt.Errorf("%.300s", withoutSecrets(err.Error(), t, offer.Twilio))
	}
	return 0, nil
}

func withoutSecrets(text string, t notice.Target, twilio notice.Twilio) string {
	parts := strings.FieldsFunc(string(t.Address), func(r rune) bool { return strings.ContainsRune("/?=&", r) })
	for _, secret := range []string{string(t.Secret), string(twilio.Token), parts[len(parts)-1]} {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "…")
		}
	}
	return text
}
