// Package notify delivers the outbox: e-mail, chat messages, SMS and webhooks.
package notify

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	netmail "net/mail"
	"net/netip"
	"net/url"
	"strings"

	"github.com/wneessen/go-mail"

	"meterbook/store"
	"meterbook/views/documents"
	"meterbook/views/locale"
)

// MailConfig says how to send e-mail.
type MailConfig struct {
	// URL is smtp://user:password@host:587, which needs STARTTLS; smtps://host:465;
	// or smtp+plain://host:25, for a relay on a trusted network.
	URL       string
	From      string
	PublicURL *url.URL // Where links in mail lead.

	// These are optional.
	ReplyTo string
	Auth    string // The one SASL mechanism to use, like "login". By default those that the server offers are tried.
	Helo    string // The name in EHLO. By default it is the public URL's host, or else the sender's domain.
	OAuth   MailOAuth
}

// Mailer sends e-mail over SMTP.
type Mailer struct {
	store  *store.Store
	config MailConfig
	domain string // The sender's, which ends each Message-ID.
	server *smtpServer
}

// NewMailer validates the settings and returns a mailer. It does not connect yet.
func NewMailer(s *store.Store, c MailConfig) (*Mailer, error) {
	address, err := parseSMTPURL(c.URL)
	if err != nil {
		return nil, err
	}
	from, err := netmail.ParseAddress(c.From)
	if err != nil {
		return nil, fmt.Errorf("--mail-from must be an address like \"Billing <billing@example.com>\": %w", err)
	}
	if _, err := netmail.ParseAddress(c.ReplyTo); c.ReplyTo != "" && err != nil {
		return nil, fmt.Errorf("--mail-reply-to must be an address like \"Support <support@example.com>\": %w", err)
	}
	if strings.ContainsFunc(c.Helo, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, errors.New("--smtp-helo must be a host name like billing.example.com")
	}
	login, err := newSMTPLogin(address, c.Auth, c.OAuth)
	if err != nil {
		return nil, err
	}
	domain := from.Address[strings.LastIndex(from.Address, "@")+1:]
	server := &smtpServer{url: address, helo: cmp.Or(c.Helo, qualifiedHost(c.PublicURL), domain), login: login}
	return &Mailer{store: s, config: c, domain: domain, server: server}, nil
}

// qualifiedHost returns a URL's host if it is a full domain name. Mail servers refuse or distrust any other in EHLO.
func qualifiedHost(u *url.URL) string {
	if u == nil || !strings.Contains(u.Hostname(), ".") {
		return ""
	}
	if _, err := netip.ParseAddr(u.Hostname()); err == nil {
		return ""
	}
	return u.Hostname()
}

// Send hands a mail to the SMTP server, under the seller's name.
func (m *Mailer) Send(ctx context.Context, to string, l locale.Locale, content documents.Mail) error {
	return m.send(ctx, rand.Text(), to, l, content)
}

// send sends a mail whose Message-ID starts with id. A retry has the same id, so that a mailbox can drop a duplicate.
func (m *Mailer) send(
	ctx context.Context, id, to string, l locale.Locale, content documents.Mail, files ...documents.PDF,
) error {
	seller, err := m.store.Seller(ctx)
	if err != nil {
		return fmt.Errorf("loading the seller: %w", err)
	}
	look, err := m.store.Brand(ctx)
	if err != nil {
		return fmt.Errorf("loading the brand: %w", err)
	}
	content.Seller = seller.Name
	content.Brand = &look
	if m.config.PublicURL != nil {
		content.Site = m.config.PublicURL.String()
	}
	html, err := content.HTML(ctx, l)
	message := mail.NewMsg()
	if err := errors.Join(err, message.From(m.config.From), message.To(to)); err != nil {
		return fmt.Errorf("composing the mail: %w", err)
	}
	if m.config.ReplyTo != "" {
		if err := message.ReplyTo(m.config.ReplyTo); err != nil {
			return fmt.Errorf("setting Reply-To: %w", err)
		}
	}
	message.Subject(content.Title)
	message.SetMessageIDWithValue(id + "@" + m.domain)
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(mail.TypeTextPlain, content.Text(l))
	message.AddAlternativeString(mail.TypeTextHTML, html)
	for _, file := range files {
		message.AttachReadSeeker(file.Name, bytes.NewReader(file.Content), mail.WithFileContentType(documents.PDFType))
	}
	return m.server.send(ctx, message)
}
