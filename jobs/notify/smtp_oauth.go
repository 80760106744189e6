package notify

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

// MailOAuth is an OAuth client whose access tokens sign in to the mail server, with XOAUTH2.
type MailOAuth struct {
	TokenURL     string
	ClientID     string
	ClientSecret string
	Scope        string // For client credentials. By default it is Microsoft 365's.
	RefreshToken string // If set, it is used in place of client credentials.
}

const microsoftScope = "https://outlook.office365.com/.default"

// tokenSource keeps each token until it is about to expire.
func (o MailOAuth) tokenSource() (oauth2.TokenSource, error) {
	if o.TokenURL == "" || o.ClientID == "" || o.ClientSecret == "" {
		return nil, errors.New("XOAUTH2 needs --smtp-oauth-token-url, --smtp-oauth-client-id and --smtp-oauth-client-secret")
	}
	if !isSecureURL(o.TokenURL) {
		return nil, errors.New("--smtp-oauth-token-url must start with https://")
	}
	ctx := context.WithValue(context.Background(), oauth2.HTTPClient, &http.Client{Timeout: requestTimeout})
	if o.RefreshToken != "" {
		client := oauth2.Config{
			ClientID: o.ClientID, ClientSecret: o.ClientSecret, Endpoint: oauth2.Endpoint{TokenURL: o.TokenURL},
		}
		return client.TokenSource(ctx, &oauth2.Token{RefreshToken: o.RefreshToken}), nil
	}
	client := clientcredentials.Config{
		ClientID: o.ClientID, ClientSecret: o.ClientSecret, TokenURL: o.TokenURL,
		Scopes: strings.Fields(cmp.Or(o.Scope, microsoftScope)),
	}
	return client.TokenSource(ctx), nil
}

// isSecureURL reports whether requests to a URL are encrypted, or stay on this machine.
func isSecureURL(address string) bool {
	u, err := url.Parse(address)
	if err != nil || u.Hostname() == "" {
		return false
	}
	ip, err := netip.ParseAddr(u.Hostname())
	return u.Scheme == "https" || u.Scheme == "http" && err == nil && ip.IsLoopback()
}
