// Package pay takes card payments through Stripe. Whatever Stripe sends is only
// a hint: the payment is then read from its API, so the order of events and
// their API version do not matter.
package pay

import (
	"context"
	"net/http"
	"time"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing/payment"
	"meterbook/store"
)

// StripeURL is the address of the real Stripe.
const StripeURL = stripe.APIURL

// tokenKey names the metadata that holds our token.
const tokenKey = "meterbook"

const requestTime = 20 * time.Second

var wholePages = stripe.ListParams{Limit: new(int64(100))}

// Stripe is the way to an installation's Stripe account, which is named in its database.
type Stripe struct {
	store    *store.Store
	backends *stripe.Backends
}

// New talks to the API at an address. With none, nothing is ever sent.
func New(s *store.Store, url string) *Stripe {
	return &Stripe{store: s, backends: stripe.NewBackendsWithConfig(&stripe.BackendConfig{
		URL: &url, HTTPClient: &http.Client{Timeout: requestTime}, MaxNetworkRetries: new(int64(1)), EnableTelemetry: new(false),
		LeveledLogger: &stripe.LeveledLogger{Level: stripe.LevelNull}, // It would quote Stripe's answers.
	})}
}

// link is Stripe with the key that is in use now.
type link struct {
	store *store.Store
	api   *stripe.Client
}

func (s *Stripe) with(settings payment.Settings) link {
	return link{store: s.store, api: stripe.NewClient(string(settings.Key), stripe.WithBackends(s.backends))}
}

func (s *Stripe) link(ctx context.Context) (link, error) {
	settings, err := s.store.StripeSettings(ctx)
	return s.with(settings), err
}

// all reads a list to its end.
func all[T any](ctx context.Context, list *stripe.V1List[T]) (items []T, err error) {
	for item, err := range list.All(ctx) {
		if err != nil {
			return nil, faultOf(err)
		}
		items = append(items, item)
	}
	return items, nil
}

func tagged(token payment.Token) map[string]string { return map[string]string{tokenKey: string(token)} }

// once makes Stripe do a request at most once, for as long as it remembers the token.
func once(token payment.Token) stripe.Params {
	return stripe.Params{IdempotencyKey: new(string(token))}
}
