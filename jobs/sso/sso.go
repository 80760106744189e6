// Package sso signs users in through an OpenID Connect provider.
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

// Limits on each response of the provider.
const (
	responseTimeout  = 10 * time.Second
	maxResponseBytes = 1 << 20
)

// secureTransport allows only TLS or loopback requests, also after a redirect, and limits the size of a response.
type secureTransport struct{}

func (secureTransport) RoundTrip(r *http.Request) (*http.Response, error) {
	if !isSecure(r.URL) {
		return nil, errors.New("the provider must use https")
	}
	response, err := http.DefaultTransport.RoundTrip(r)
	if err == nil {
		response.Body = http.MaxBytesReader(nil, response.Body, maxResponseBytes)
	}
	return response, err
}

func isSecure(u *url.URL) bool {
	local := u.Hostname() == "localhost" || net.ParseIP(u.Hostname()).IsLoopback()
	return u.Host != "" && u.User == nil && (u.Scheme == "https" || u.Scheme == "http" && local)
}

func withClient(ctx context.Context) context.Context {
	return oidc.ClientContext(ctx, &http.Client{Transport: secureTransport{}, Timeout: responseTimeout})
}

// Client talks to one provider.
type Client struct {
	issuer     string
	provider   *oidc.Provider
	config     oauth2.Config
	trustEmail bool
}

// Discover reads the provider's discovery document. Its errors are written for the operator who set it up.
func Discover(ctx context.Context, p billing.Provider, callback string) (*Client, error) {
	if u, err := url.Parse(p.Issuer); err != nil || !isSecure(u) {
		return nil, billing.Invalidf("issuer", "must be a URL like https://login.example.com")
	}
	provider, err := oidc.NewProvider(withClient(ctx), p.Issuer)
	if mismatch, ok := errors.AsType[*oidc.IssuerMismatchError](err); ok {
		return nil, billing.Invalidf("issuer", "must match the provider's issuer exactly: %.200q", mismatch.Discovered)
	} else if failure, ok := errors.AsType[*url.Error](err); ok {
		return nil, billing.Invalidf("issuer", "cannot be reached: %v", failure.Err)
	}
	// Other errors quote the response, which may be any server's, so they are not shown.
	if err == nil {
		if u, err := url.Parse(provider.Endpoint().AuthURL); err == nil && isSecure(u) {
			config := oauth2.Config{
				ClientID: p.ClientID, ClientSecret: string(p.ClientSecret), Endpoint: provider.Endpoint(),
				RedirectURL: callback, Scopes: []string{oidc.ScopeOpenID, "email"},
			}
			return &Client{issuer: p.Issuer, provider: provider, config: config, trustEmail: p.TrustEmail}, nil
		}
	}
	return nil, billing.Invalidf("issuer", "has no usable /.well-known/openid-configuration")
}

// exchangeError describes a failed code exchange without the provider's own text, which can repeat the client secret.
func exchangeError(err error) error {
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		return fmt.Errorf("the provider refused the code with status %d and error %.40q", refusal.Response.StatusCode,
			refusal.ErrorCode)
	}
	return fmt.Errorf("exchanging the code: %w", err)
}
