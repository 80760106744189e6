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

// Letter is one e-mail, in both its forms.
type Letter struct {
	To      string
	Subject string
	Text    string
	HTML    string
}

// Send hands a letter to the SMTP server.
func (m *Mailer) Send(ctx context.Context, l Letter) error {
	message := mail.NewMsg()
	if err := errors.Join(message.From(m.config.From), message.To(l.To)); err != nil {
		return err
	}
	message.Subject(l.Subject)
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(mail.TypeTextPlain, l.Text)
	message.AddAlternativeString(mail.TypeTextHTML, l.HTML)
	return m.client.DialAndSendWithContext(ctx, message)
}
