package notify_test

import (
	"cmp"
	"encoding/base64"
	"net"
	"net/mail"
	"net/textproto"
	"strings"
	"sync"
	"testing"

	. "meterbook/store/storetest"
)

// scriptedSMTP is a mail server on loopback that misbehaves in ways which a library's server cannot.
type scriptedSMTP struct {
	offers  string            // Its AUTH mechanisms.
	accepts string            // The one of them that works.
	replies map[string]string // In place of success: by command, or "." for the end of a mail. "hang up" does that.

	mu          sync.Mutex
	helo        string
	tried       []string // Mechanisms.
	credentials string   // Decoded, from the last sign-in that worked.
	mails       int      // MAIL commands.
	headers     []mail.Header
}

func (s *scriptedSMTP) start(t *testing.T) (address string) {
	listener := Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() }) // It only ends the loop.
	go func() {
		for {
			connection, err := listener.Accept()
			if err != nil {
				return
			}
			go s.serve(textproto.NewConn(connection))
		}
	}()
	return listener.Addr().String()
}

func (s *scriptedSMTP) serve(c *textproto.Conn) {
	defer func() { _ = c.Close() }() // The client may have gone first.
	for reply := "220 ready"; reply != "hang up" && c.PrintfLine("%s", reply) == nil; {
		line, err := c.ReadLine()
		if err != nil {
			return
		}
		reply = s.answer(c, line)
	}
}

func (s *scriptedSMTP) answer(c *textproto.Conn, line string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	command, argument, _ := strings.Cut(line, " ")
	switch command {
	case "EHLO":
		s.helo = argument
		return "250-hello\r\n250 AUTH " + s.offers
	case "AUTH":
		return s.authenticate(c, argument)
	case "MAIL":
		s.mails++
	case "DATA":
		_ = c.PrintfLine("354 go on") // A broken connection shows in the reading.
		text := Must(c.ReadDotBytes())
		s.headers = append(s.headers, Must(mail.ReadMessage(strings.NewReader(string(text)))).Header)
		command = "."
	case "QUIT":
		return cmp.Or(s.replies[command], "221 bye")
	}
	return cmp.Or(s.replies[command], "250 ok")
}

func (s *scriptedSMTP) authenticate(c *textproto.Conn, argument string) string {
	mechanism, initial, _ := strings.Cut(argument, " ")
	s.tried = append(s.tried, mechanism)
	if mechanism != s.accepts {
		return "535 5.7.8 authentication failed"
	}
	s.credentials = string(Must(base64.StdEncoding.DecodeString(initial)))
	if mechanism == "LOGIN" {
		for _, prompt := range []string{"Username:", "Password:"} {
			_ = c.PrintfLine("334 %s", base64.StdEncoding.EncodeToString([]byte(prompt))) // As above.
			s.credentials += " " + string(Must(base64.StdEncoding.DecodeString(Must(c.ReadLine()))))
		}
	}
	return "235 welcome"
}

// seen runs check while no connection changes what the server has seen.
func (s *scriptedSMTP) seen(check func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	check()
}
