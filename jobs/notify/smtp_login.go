package notify

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/wneessen/go-mail/smtp"
	"golang.org/x/oauth2"
)

// mechanism is a SASL mechanism, under the name that a server offers it by.
type mechanism string

const xoauth2 mechanism = "XOAUTH2"

// passwordMechanisms are tried in this order. The first two work with any store of passwords, and TLS protects them.
var passwordMechanisms = []mechanism{"PLAIN", "LOGIN", "SCRAM-SHA-256", "SCRAM-SHA-1", "CRAM-MD5", "NTLM"}

// smtpLogin holds the credentials and mechanisms for authenticating to the mail server.
type smtpLogin struct {
	url    *url.URL
	tokens oauth2.TokenSource // Nil for a password.

	mu         sync.Mutex
	mechanisms []mechanism
}

// newSMTPLogin returns nil if there is no user to sign in.
func newSMTPLogin(u *url.URL, only string, oauth MailOAuth) (login *smtpLogin, err error) {
	chosen := mechanism(strings.ToUpper(only))
	usesOAuth := chosen == xoauth2 || oauth != MailOAuth{}
	login = &smtpLogin{url: u, mechanisms: passwordMechanisms}
	switch {
	case u.User == nil && (usesOAuth || chosen != ""):
		return nil, errors.New("--smtp must name the user to sign in, like smtp://billing%40example.com@host:587")
	case u.User == nil:
		return nil, nil
	case usesOAuth && chosen != "" && chosen != xoauth2:
		return nil, errors.New("the --smtp-oauth flags need --smtp-auth to be xoauth2, or unset")
	case usesOAuth:
		login.mechanisms = []mechanism{xoauth2}
		login.tokens, err = oauth.tokenSource()
	case slices.Contains(passwordMechanisms, chosen):
		login.mechanisms = []mechanism{chosen}
	case chosen != "":
		return nil, errors.New("--smtp-auth must be plain, login, scram-sha-256, scram-sha-1, cram-md5, ntlm or xoauth2")
	}
	return login, err
}

// remember puts the mechanism that worked first, so that later mail does not fail to sign in each time.
func (l *smtpLogin) remember(worked mechanism) {
	l.mu.Lock()
	defer l.mu.Unlock()
	others := slices.DeleteFunc(slices.Clone(l.mechanisms), func(m mechanism) bool { return m == worked })
	l.mechanisms = append([]mechanism{worked}, others...)
}

// begin starts authentication for one mail.
func (l *smtpLogin) begin() (*negotiation, error) {
	n := &negotiation{user: l.url.User.Username()}
	n.secret, _ = l.url.User.Password()
	if l.tokens != nil {
		token, err := l.tokens.Token()
		if err != nil {
			return nil, fmt.Errorf("get an OAuth token for SMTP: %.300w", err)
		}
		n.secret = token.AccessToken
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	n.candidates = slices.Clone(l.mechanisms)
	return n, nil
}

// negotiation is an smtp.Auth that uses the first of its candidates which the server offers.
type negotiation struct {
	smtp.Auth
	user, secret string
	candidates   []mechanism
	current      mechanism // Empty until a connection gets as far as signing in.
}

func (n *negotiation) Start(server *smtp.ServerInfo) (string, []byte, error) {
	offered := slices.DeleteFunc(slices.Clone(n.candidates), func(m mechanism) bool {
		return !slices.ContainsFunc(server.Auth, func(name string) bool { return strings.EqualFold(name, string(m)) })
	})
	if len(offered) == 0 {
		return "", nil, fmt.Errorf("the server offers the mechanisms %v, and none of %v", server.Auth, n.candidates)
	}
	n.current = offered[0]
	n.candidates = offered[1:]
	n.Auth = n.authFor(server.Name)
	return n.Auth.Start(server)
}

// fallBack reports whether the last connection tried a mechanism, and the server offers another.
func (n *negotiation) fallBack() bool {
	tried := n.current != ""
	n.current = ""
	return tried && len(n.candidates) > 0
}

func (n *negotiation) authFor(host string) smtp.Auth {
	const withoutTLS = true // The URL's scheme has decided: only smtp+plain gets this far unencrypted.
	switch n.current {
	case "PLAIN":
		return smtp.PlainAuth("", n.user, n.secret, host, withoutTLS)
	case "LOGIN":
		return smtp.LoginAuth(n.user, n.secret, host, withoutTLS)
	case "SCRAM-SHA-256":
		return smtp.ScramSHA256Auth(n.user, n.secret)
	case "SCRAM-SHA-1":
		return smtp.ScramSHA1Auth(n.user, n.secret)
	case "CRAM-MD5":
		return smtp.CRAMMD5Auth(n.user, n.secret)
	case "NTLM":
		return smtp.NTLMAuth(n.user, n.secret, "")
	default:
		return smtp.XOAuth2Auth(n.user, n.secret)
	}
}
