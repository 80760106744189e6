// Package sso asks an OpenID Connect provider who is signing in.
package sso

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"meterbook/billing"
)

// Limits on each answer of the provider.
const (
	answerTime     = 10 * time.Second
	maxAnswerBytes = 1 << 20
)

// guarded keeps every request, also after a redirect, on TLS or on this machine, and its answer within its size.
type guarded struct{}

func (guarded) RoundTrip(r *http.Request) (*http.Response, error) {
	if !isSecure(r.URL) {
		return nil, errors.New("the provider must use https")
	}
	response, err := http.DefaultTransport.RoundTrip(r)
	if err == nil {
		response.Body = http.MaxBytesReader(nil, response.Body, maxAnswerBytes)
	}
	return response, err
}

func isSecure(u *url.URL) bool {
	local := u.Hostname() == "localhost" || net.ParseIP(u.Hostname()).IsLoopback()
	return u.Host != "" && u.User == nil && (u.Scheme == "https" || u.Scheme == "http" && local)
}

func withClient(ctx context.Context) context.Context {
	return oidc.ClientContext(ctx, &http.Client{Transport: guarded{}, Timeout: answerTime})
}

// Client talks to one provider.
type Client struct {
	issuer     string
	provider   *oidc.Provider
	config     oauth2.Config
	trustEmail bool
}

// Discover reads the provider's description of itself. Its errors are for the operator who set it up.
func Discover(ctx context.Context, p billing.Provider, callback string) (*Client, error) {
	if u, err := url.Parse(p.Issuer); err != nil || !isSecure(u) {
		return nil, billing.Invalidf("issuer", "must be an address like https://login.example.com")
	}
	provider, err := oidc.NewProvider(withClient(ctx), p.Issuer)
	if mismatch, ok := errors.AsType[*oidc.IssuerMismatchError](err); ok {
		return nil, billing.Invalidf("issuer", "must be written as the provider writes it: %.200q", mismatch.Discovered)
	} else if failure, ok := errors.AsType[*url.Error](err); ok {
		return nil, billing.Invalidf("issuer", "cannot be reached: %v", failure.Err)
	}
	// Other errors quote the answer, which may be any server's.
	if err == nil {
		if u, err := url.Parse(provider.Endpoint().AuthURL); err == nil && isSecure(u) {
			return &Client{p.Issuer, provider, oauth2.Config{
				ClientID: p.ClientID, ClientSecret: string(p.ClientSecret), Endpoint: provider.Endpoint(), RedirectURL: callback,
				Scopes: []string{oidc.ScopeOpenID, "email"},
			}, p.TrustEmail}, nil
		}
	}
	return nil, billing.Invalidf("issuer", "has no usable /.well-known/openid-configuration")
}

// failedExchange leaves out the provider's own words, which can repeat the client's secret.
func failedExchange(err error) error {
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		return fmt.Errorf("the provider refused the code with status %d and error %.40q", refusal.Response.StatusCode, refusal.ErrorCode)
	}
	return err
}
