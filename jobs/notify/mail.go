// Package notify delivers what is in the outbox.
package notify

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"time"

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
}

// Mailer sends e-mail over SMTP.
type Mailer struct {
	store  *store.Store
	config MailConfig
	client *mail.Client
}

const smtpTimeout = 20 * time.Second

// NewMailer checks the settings; it does not connect yet.
func NewMailer(s *store.Store, c MailConfig) (*Mailer, error) {
	// The URL holds a password, so no error repeats it.
	errForm := errors.New("--smtp must be like smtp://user:password@host:587, smtps://user:password@host or smtp+plain://host")
	u, err := url.Parse(c.URL)
	if err != nil {
		return nil, errForm
	}
	options, auth := []mail.Option{mail.WithTimeout(smtpTimeout)}, mail.SMTPAuthAutoDiscover
	switch u.Scheme {
	case "smtp":
		options = append(options, mail.WithTLSPolicy(mail.TLSMandatory), mail.WithPort(mail.DefaultPortTLS))
	case "smtps":
		options = append(options, mail.WithSSL(), mail.WithPort(mail.DefaultPortSSL))
	case "smtp+plain":
		options, auth = append(options, mail.WithTLSPolicy(mail.NoTLS)), mail.SMTPAuthPlainNoEnc
	default:
		return nil, errForm
	}
	if port, err := strconv.Atoi(u.Port()); err == nil {
		options = append(options, mail.WithPort(port))
	}
	if password, _ := u.User.Password(); u.User != nil {
		options = append(options, mail.WithSMTPAuth(auth), mail.WithUsername(u.User.Username()), mail.WithPassword(password))
	}
	if err := mail.NewMsg().From(c.From); err != nil {
		return nil, fmt.Errorf("--mail-from must be an address like \"Billing <billing@example.com>\": %w", err)
	}
	client, err := mail.NewClient(u.Hostname(), options...)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errForm, err)
	}
	return &Mailer{store: s, config: c, client: client}, nil
}

// Send hands a mail to the SMTP server, under the seller's name.
func (m *Mailer) Send(ctx context.Context, to string, l locale.Locale, content documents.Mail) error {
	seller, err := m.store.Seller(ctx)
	if err != nil {
		return err
	}
	content.Seller = seller.Name
	html, err := content.HTML(ctx, l)
	message := mail.NewMsg()
	if err := errors.Join(err, message.From(m.config.From), message.To(to)); err != nil {
		return err
	}
	message.Subject(content.Title)
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(mail.TypeTextPlain, content.Text(l))
	message.AddAlternativeString(mail.TypeTextHTML, html)
	return m.client.DialAndSendWithContext(ctx, message)
}
