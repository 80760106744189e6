// Package mailtest runs an SMTP server on loopback, and reads what it receives.
package mailtest

import (
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net"
	"net/mail"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-smtp"

	"meterbook/jobs/notify"
	"meterbook/store/storetest"
	"meterbook/store/system"
)

// Letter is a mail that has arrived.
type Letter struct {
	To      string
	Subject string
	Text    string
	HTML    string
	Header  mail.Header
}

// Server keeps what it is sent.
type Server struct {
	URL  string
	Down atomic.Bool // While it is set, every mail is refused for now.

	mu      sync.Mutex
	letters []Letter
}

// Start runs a server until the test ends.
func Start(t testing.TB) *Server {
	listener := storetest.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	s := &Server{URL: "smtp+plain://" + listener.Addr().String()}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &session{server: s}, nil }))
	go func() { _ = server.Serve(listener) }() // It ends with the listener.
	t.Cleanup(func() {
		// Whichever is second finds the socket closed.
		_ = server.Close()
		_ = listener.Close()
	})
	return s
}

// Mailer returns a mailer that sends to this server, and records in the database that mail is enabled.
func (s *Server) Mailer(shop *storetest.Shop, publicURL *url.URL) *notify.Mailer {
	shop.OK(shop.Store.RegisterServer(shop.Ctx, system.ServerConfig{Mail: true}))
	return storetest.Must(notify.NewMailer(shop.Store, notify.MailConfig{
		URL: s.URL, From: "Billing <billing@example.com>", PublicURL: publicURL,
	}))
}

// Letters returns every mail that has arrived, oldest first.
func (s *Server) Letters() []Letter {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.letters)
}

type session struct {
	server *Server
	to     []string
}

func (s *session) Reset()        { s.to = nil }
func (s *session) Logout() error { return nil }

func (s *session) Mail(string, *smtp.MailOptions) error {
	if s.server.Down.Load() {
		return &smtp.SMTPError{Code: 451, Message: "try again later"}
	}
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.to = append(s.to, to)
	return nil
}

func (s *session) Data(data io.Reader) error {
	message, err := mail.ReadMessage(data)
	if err != nil {
		return err
	}
	l := Letter{To: strings.Join(s.to, ","), Header: message.Header}
	_, params, errType := mime.ParseMediaType(message.Header.Get("Content-Type"))
	l.Subject, err = new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	if err := cmp.Or(err, errType); err != nil {
		return err
	}
	for parts := multipart.NewReader(message.Body, params["boundary"]); ; {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		body := string(storetest.Must(io.ReadAll(part)))
		if strings.HasPrefix(part.Header.Get("Content-Type"), "text/html") {
			l.HTML = body
		} else {
			l.Text = body
		}
	}
	s.server.mu.Lock()
	defer s.server.mu.Unlock()
	s.server.letters = append(s.server.letters, l)
	return nil
}
