package commands

import (
	"net/url"

	"meterbook/jobs/notify"
)

// Mail holds a server's flags for sending e-mail.
type Mail struct {
	SMTP        string `placeholder:"URL" help:"Send e-mail through smtp://user:password@host:587, smtps://… or smtp+plain://…."`
	MailFrom    string `placeholder:"ADDRESS" help:"The sender of e-mail, like \"Billing <billing@example.com>\"."`
	MailReplyTo string `placeholder:"ADDRESS" help:"Where replies to e-mail go (default: the sender)."`
	SMTPAuth    string `placeholder:"MECHANISM" help:"Sign in only with plain, login, scram-sha-256, scram-sha-1, cram-md5, ntlm or xoauth2."`
	SMTPHelo    string `placeholder:"HOST" help:"The name given in EHLO (default: the host of --public-url, or the sender's domain)."`

	TokenURL     string `name:"smtp-oauth-token-url" placeholder:"URL" help:"Sign in with XOAUTH2, getting tokens from this endpoint."`
	ClientID     string `name:"smtp-oauth-client-id" placeholder:"ID" help:"The OAuth client."`
	ClientSecret string `name:"smtp-oauth-client-secret" placeholder:"SECRET" help:"The OAuth client's secret."`
	Scope        string `name:"smtp-oauth-scope" placeholder:"SCOPE" help:"The scope to ask for (default: Microsoft 365's)."`
	RefreshToken string `name:"smtp-oauth-refresh-token" placeholder:"TOKEN" help:"Use this grant in place of client credentials."`
}

// MailConfig returns the flags as the settings of a mailer.
func (f Mail) MailConfig(publicURL *url.URL) notify.MailConfig {
	return notify.MailConfig{
		URL: f.SMTP, From: f.MailFrom, ReplyTo: f.MailReplyTo, Auth: f.SMTPAuth, Helo: f.SMTPHelo, PublicURL: publicURL,
		OAuth: notify.MailOAuth{
			TokenURL: f.TokenURL, ClientID: f.ClientID, ClientSecret: f.ClientSecret, Scope: f.Scope,
			RefreshToken: f.RefreshToken,
		},
	}
}
