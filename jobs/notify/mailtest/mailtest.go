// Package mailtest runs an SMTP server on loopback, and reads what it receives.
package mailtest

import (
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net"
	"net/mail"
	"net/textproto"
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
	Files   []File // Its attachments.
}

// File is an attachment, decoded.
type File struct {
	Name, Type string
	Content    []byte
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
	l.Subject, err = new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	if err := cmp.Or(err, l.read(textproto.MIMEHeader(message.Header), message.Body)); err != nil {
		return err
	}
	s.server.mu.Lock()
	defer s.server.mu.Unlock()
	s.server.letters = append(s.server.letters, l)
	return nil
}

// read takes in a MIME part, and the parts within it.
func (l *Letter) read(header textproto.MIMEHeader, body io.Reader) error {
	mediaType, params, err := mime.ParseMediaType(header.Get("Content-Type"))
	if err != nil {
		return err
	}
	if strings.HasPrefix(mediaType, "multipart/") {
		return l.readParts(multipart.NewReader(body, params["boundary"]))
	}
	if header.Get("Content-Transfer-Encoding") == "base64" {
		body = base64.NewDecoder(base64.StdEncoding, body)
	}
	content, err := io.ReadAll(body)
	disposition, about, _ := mime.ParseMediaType(header.Get("Content-Disposition")) // A text has none.
	switch {
	case disposition == "attachment":
		l.Files = append(l.Files, File{Name: about["filename"], Type: mediaType, Content: content})
	case mediaType == "text/html":
		l.HTML = string(content)
	case mediaType == "text/plain":
		l.Text = string(content)
	}
	return err
}

func (l *Letter) readParts(parts *multipart.Reader) error {
	for {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := l.read(part.Header, part); err != nil {
			return err
		}
	}
}
