package notify

import (
	"context"
	"errors"
	"fmt"
	"net/textproto"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"

	"meterbook/billing/notice"
)

const smtpTimeout = 20 * time.Second

// codeAuthRequired is a reply about the operator's settings, not the mail, so the mail is kept for later.
const codeAuthRequired = 530

// The URL holds a password, so no error repeats it.
var (
	errSMTPForm = errors.New(
		"--smtp must be like smtp://user:password@host:587, smtps://user:password@host or smtp+plain://host")
	errSMTPEscape = fmt.Errorf(
		"%w; in the user and password, percent-encode / as %%2F, ? as %%3F, # as %%23 and %% as %%25", errSMTPForm)
)

// schemeOptions has each scheme's encryption and default port.
var schemeOptions = map[string][]mail.Option{
	"smtp":       {mail.WithTLSPolicy(mail.TLSMandatory), mail.WithPort(mail.DefaultPortTLS)},
	"smtps":      {mail.WithSSL(), mail.WithPort(mail.DefaultPortSSL)},
	"smtp+plain": {mail.WithTLSPolicy(mail.NoTLS)},
}

func parseSMTPURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	switch {
	// A password like 123/abc parses, as a port and a path.
	case err != nil && strings.Contains(text, "@"), err == nil && strings.Contains(u.Path+u.RawQuery+u.Fragment, "@"):
		return nil, errSMTPEscape
	case err != nil || schemeOptions[u.Scheme] == nil || u.Hostname() == "":
		return nil, errSMTPForm
	}
	if port, err := strconv.ParseUint(u.Port(), 10, 16); u.Port() != "" && (err != nil || port == 0) {
		return nil, fmt.Errorf("%w; the port must be from 1 to 65535", errSMTPForm)
	}
	return u, nil
}

// smtpServer is the operator's mail server. Each mail has a connection of its own.
type smtpServer struct {
	url   *url.URL
	helo  string
	login *smtpLogin // Nil if the URL names no user.
}

// send tries one SASL mechanism after another, since servers offer some that they cannot use for every user.
func (s *smtpServer) send(ctx context.Context, message *mail.Msg) error {
	if s.login == nil {
		return s.transmit(ctx, message, nil)
	}
	auth, err := s.login.begin()
	if err != nil {
		return err
	}
	for {
		err := s.transmit(ctx, message, auth)
		if err == nil {
			s.login.remember(auth.current)
			return nil
		}
		// Only a reply from before the mail is a textproto.Error; later ones are a mail.SendError.
		if reply, ok := errors.AsType[*textproto.Error](err); !ok || reply.Code < 500 || !auth.fallBack() {
			return err
		}
	}
}

func (s *smtpServer) transmit(ctx context.Context, message *mail.Msg, auth smtp.Auth) error {
	options := append([]mail.Option{mail.WithTimeout(smtpTimeout), mail.WithHELO(s.helo)}, schemeOptions[s.url.Scheme]...)
	if port, err := strconv.Atoi(s.url.Port()); err == nil {
		options = append(options, mail.WithPort(port))
	}
	if auth != nil {
		options = append(options, mail.WithSMTPAuthCustom(auth))
	}
	client, err := mail.NewClient(s.url.Hostname(), options...)
	if err != nil {
		return fmt.Errorf("set up the SMTP client: %w", err)
	}
	err = client.DialAndSendWithContext(ctx, message)
	if message.IsDelivered() {
		return nil // The server has replied 250 and owns the mail, even if QUIT failed.
	}
	if refusal, ok := errors.AsType[*mail.SendError](err); ok && refusal.ErrorCode() >= 500 {
		return &notice.Rejection{Err: err, Permanent: refusal.ErrorCode() != codeAuthRequired}
	}
	return err
}
