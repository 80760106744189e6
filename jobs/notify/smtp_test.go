package notify_test

import (
	"cmp"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/jobs"
	"meterbook/jobs/notify"
	. "meterbook/store/storetest"
	"meterbook/store/system"
	"meterbook/views/documents"
	"meterbook/views/locale"
)

func (s *scriptedSMTP) mailer(t *testing.T, shop *Shop, user string, c notify.MailConfig) *notify.Mailer {
	c.URL, c.From, c.PublicURL = "smtp+plain://"+user+s.start(t), "Billing <billing@shop.example>", cmp.Or(c.PublicURL, portal)
	return Must(notify.NewMailer(shop.Store, c))
}

func sendOne(s *Shop, m *notify.Mailer) error {
	return m.Send(s.Ctx, "ann@example.com", locale.New(billing.English, "", nil), documents.Mail{Title: "Hello"})
}

func TestTheServersReplyDecidesWhetherMailIsTriedAgain(t *testing.T) {
	for name, c := range map[string]struct {
		replies map[string]string
		tries   string
		state   notice.State
	}{
		"it hangs up after 250":      {map[string]string{"RSET": "hang up", "QUIT": "hang up"}, "1", notice.Sent},
		"it hangs up on QUIT":        {map[string]string{"QUIT": "hang up"}, "1", notice.Sent},
		"no such user":               {map[string]string{"RCPT": "550 5.1.1 no such user"}, "1", notice.Failed},
		"the content is refused":     {map[string]string{".": "554 5.7.1 spam"}, "1", notice.Failed},
		"the mailbox is busy":        {map[string]string{"RCPT": "450 try later"}, "11", notice.Failed},
		"it wants a password":        {map[string]string{"MAIL": "530 5.7.0 authentication required"}, "11", notice.Failed},
		"it hangs up instead of 250": {map[string]string{".": "hang up"}, "11", notice.Failed},
	} {
		t.Run(name, func(t *testing.T) {
			s, server := SQLite(t, "2026-04-01T00:00:00Z"), &scriptedSMTP{replies: c.replies}
			s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
			runner := jobs.New(jobs.Config{Store: s.Store, Mailer: server.mailer(t, s, "", notify.MailConfig{})})
			s.Publish("starter")
			s.Customer("acme", "USD", "100")
			s.Resource("app", "acme", "api", "")
			Must(s.Store.HoldResource(s.Ctx, "app", true))
			s.OK(runner.Advance(s.Ctx, Time("2026-04-05T00:00:00Z")))
			s.Want(string(c.state), outbox(s, c.state), "suspended")
			server.seen(func() {
				s.Want("tries", server.mails, c.tries)
				for _, header := range server.headers {
					s.Want("a copy's Message-ID", header.Get("Message-ID"), server.headers[0].Get("Message-ID"))
				}
			})
		})
	}
}

func TestALinkToAnUnknownMailboxIsTriedOnce(t *testing.T) {
	s, server := SQLite(t, "2026-04-01T00:00:00Z"), &scriptedSMTP{replies: map[string]string{"RCPT": "550 no such user"}}
	mailer := server.mailer(t, s, "", notify.MailConfig{})
	s.OK(s.Store.RequestLink(s.Ctx, billing.RegistrationLink, "nobody@example.com", billing.English, "client"))
	s.Want("failures", len(Must(mailer.DeliverLinks(s.Ctx)).Failures), "1")
	s.OK(s.Exec(`UPDATE links SET mail_at = 1 WHERE mail_at IS NOT NULL`)) // Any retry is due.
	s.Want("failures later", len(Must(mailer.DeliverLinks(s.Ctx)).Failures), "0")
}

func TestMailNamesItsSenderFully(t *testing.T) {
	s := SQLite(t, "2026-04-01T00:00:00Z")
	for _, c := range []struct{ host, flag, want string }{
		{"billing.example.com:8443", "", "billing.example.com"},
		{"127.0.0.1:8080", "", "shop.example"},
		{"localhost", "", "shop.example"},
		{"billing.example.com", "out.example.net", "out.example.net"},
	} {
		server := &scriptedSMTP{}
		config := notify.MailConfig{PublicURL: &url.URL{Scheme: "https", Host: c.host}, Helo: c.flag, ReplyTo: "help@shop.example"}
		s.OK(sendOne(s, server.mailer(t, s, "", config)))
		server.seen(func() {
			s.Want("EHLO", server.helo, c.want)
			s.Want("Reply-To", server.headers[0].Get("Reply-To"), "<help@shop.example>")
			s.Want("the Message-ID's domain", strings.HasSuffix(server.headers[0].Get("Message-ID"), "@shop.example>"), "true")
		})
	}
}

func TestSigningInFallsBackAndRemembersWhatWorked(t *testing.T) {
	s := SQLite(t, "2026-04-01T00:00:00Z")
	for _, c := range []struct{ accepts, only, tried, credentials string }{
		{"PLAIN", "", "[PLAIN PLAIN]", "\x00me\x00a/b"},
		{"LOGIN", "", "[PLAIN LOGIN LOGIN]", " me a/b"},
		{"LOGIN", "login", "[LOGIN LOGIN]", " me a/b"},
		{"LOGIN", "plain", "[PLAIN PLAIN]", ""},
		{"none", "", "[PLAIN LOGIN CRAM-MD5 NTLM PLAIN LOGIN CRAM-MD5 NTLM]", ""},
		{"PLAIN", "scram-sha-1", "[]", ""},
	} {
		server := &scriptedSMTP{offers: "NTLM CRAM-MD5 GSSAPI LOGIN PLAIN", accepts: c.accepts}
		mailer := server.mailer(t, s, "me:a%2Fb@", notify.MailConfig{Auth: c.only})
		for range 2 {
			if err := sendOne(s, mailer); (err == nil) != (c.credentials != "") || notice.IsPermanent(err) {
				t.Errorf("%+v: %v", c, err)
			}
		}
		server.seen(func() {
			s.Want("the mechanisms tried", server.tried, c.tried)
			s.Want("the credentials", server.credentials, c.credentials)
		})
	}
}

func TestXOAUTH2SignsInWithATokenThatIsKept(t *testing.T) {
	s := SQLite(t, "2026-04-01T00:00:00Z")
	for refreshToken, grant := range map[string]string{
		"":      "grant_type=client_credentials&scope=https%3A%2F%2Foutlook.office365.com%2F.default",
		"again": "grant_type=refresh_token&refresh_token=again",
	} {
		var issued atomic.Int64
		provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			id, secret, _ := r.BasicAuth()
			if r.ParseForm() != nil || id != "app" || secret != "hunter2" || r.PostForm.Encode() != grant {
				t.Errorf("%s asks for %s", id, r.PostForm.Encode())
			}
			issued.Add(1)
			answering(http.StatusOK, `{"access_token": "t0ken", "expires_in": 3600}`, "Content-Type", "application/json")(w, r)
		}))
		t.Cleanup(provider.Close)
		server := &scriptedSMTP{offers: "LOGIN XOAUTH2", accepts: "XOAUTH2"}
		oauth := notify.MailOAuth{TokenURL: provider.URL, ClientID: "app", ClientSecret: "hunter2", RefreshToken: refreshToken}
		mailer := server.mailer(t, s, "billing%40shop.example@", notify.MailConfig{OAuth: oauth})
		s.OK(sendOne(s, mailer))
		s.OK(sendOne(s, mailer))
		s.Want("tokens issued", issued.Load(), "1")
		server.seen(func() {
			s.Want("the credentials", server.credentials, "user=billing@shop.example\x01auth=Bearer t0ken\x01\x01")
		})
	}
}

func TestABadMailSettingIsNamedWithItsRemedy(t *testing.T) {
	const good = "smtp://me:hunter2@127.0.0.1"
	client := notify.MailOAuth{TokenURL: "http://login.example/token", ClientID: "app", ClientSecret: "hunter2"}
	for _, c := range []struct {
		config notify.MailConfig
		want   string
	}{
		{notify.MailConfig{URL: "smtp://me:hunter2/x@127.0.0.1"}, "/ as %2F"},
		{notify.MailConfig{URL: "smtp://me:123/hunter2@127.0.0.1"}, "/ as %2F"},
		{notify.MailConfig{URL: "smtp://me:#hunter2@127.0.0.1"}, "# as %23"},
		{notify.MailConfig{URL: "smtp://me:hunter2%@127.0.0.1"}, "% as %25"},
		{notify.MailConfig{URL: good + ":70000"}, "the port"},
		{notify.MailConfig{URL: good, ReplyTo: "nobody"}, "--mail-reply-to"},
		{notify.MailConfig{URL: good, Helo: "two words"}, "--smtp-helo"},
		{notify.MailConfig{URL: good, Auth: "gssapi"}, "--smtp-auth must be"},
		{notify.MailConfig{URL: good, Auth: "xoauth2"}, "--smtp-oauth-token-url"},
		{notify.MailConfig{URL: good, OAuth: client}, "https://"},
		{notify.MailConfig{URL: "smtp://127.0.0.1", OAuth: client}, "must name the user"},
	} {
		c.config.From = "a@example.com"
		_, err := notify.NewMailer(nil, c.config)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: %v, want %q", c.config, err, c.want)
		}
	}
}
