package notify_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/jobs/notify"
	"meterbook/store"
	. "meterbook/store/storetest"
)

const twilioSID = "AC00000000000000000000000000000000"

var addresses = map[notice.Channel]billing.Secret{
	notice.DingTalk: "https://oapi.dingtalk.com/robot/send?access_token=made-up-token",
	notice.WeCom:    "https://qyapi.weixin.qq.com/cgi-bin/webhook/send?key=made-up-token",
	notice.Lark:     "https://open.feishu.cn/open-apis/bot/v2/hook/made-up-token",
	notice.Slack:    "https://hooks.slack.com/services/T/B/made-up-token",
	notice.SMS:      "+15005550006",
}

type heard struct {
	*http.Request
	body string
}

// services stands in for them all. Every request goes to its loopback server, whatever host it names.
type services struct {
	server *httptest.Server
	mu     sync.Mutex
	heard  map[string][]heard
}

func (m *services) RoundTrip(request *http.Request) (*http.Response, error) {
	local := request.Clone(request.Context())
	local.URL.Scheme, local.URL.Host = "http", m.server.Listener.Addr().String()
	return m.server.Client().Transport.RoundTrip(local)
}

func mock(t *testing.T, s *Shop, answer http.HandlerFunc) (*services, *notify.Chat) {
	m := &services{heard: map[string][]heard{}}
	m.server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.heard[r.Host] = append(m.heard[r.Host], heard{r, string(Must(io.ReadAll(r.Body)))})
		answer(w, r)
	}))
	t.Cleanup(m.server.Close)
	s.OK(s.Store.SetChannelOffer(s.Ctx, notice.Offer{Twilio: notice.Twilio{SID: twilioSID, Token: "twilio-token", From: "+15005550001"}}))
	return m, &notify.Chat{Store: s.Store, PublicURL: portal, Transport: m}
}

func answering(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if len(header) > 0 {
			w.Header().Set(header[0], header[1])
		}
		w.WriteHeader(status)
		Must(io.WriteString(w, body))
	}
}

func mac(key, message string) string {
	h := hmac.New(sha256.New, []byte(key))
	h.Write([]byte(message))
	return base64.StdEncoding.EncodeToString(h.Sum(nil))
}

// suspend has ten resources with long names suspended at 01:05, for some channels that want to know.
func suspend(s *Shop, channels ...notice.Channel) {
	s.Publish("flink")
	s.Customer("acme", "USD", "0")
	for _, channel := range channels {
		s.OK(s.Store.AddChannel(s.Ctx, notice.Target{
			Account: "acme", Channel: channel, Name: "ops", Address: addresses[channel], Secret: "signing-secret", Language: billing.English,
			Kinds: []notice.Kind{notice.Suspended, notice.Resumed},
		}))
	}
	for i := range 10 {
		s.Resource(billing.ResourceID("<!channel>&"+strings.Repeat("流", 70+i)), "acme", "flink", "")
	}
	s.Advance("2026-04-01T01:05:00+08:00")
}

func TestEachServiceGetsItsOwnFormatWithinItsLimits(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		m, chat := mock(t, s, answering(http.StatusOK, `{"errcode": 0, "code": 0}`))
		suspend(s, notice.Services...)
		if done := Must(chat.Deliver(s.Ctx)); done.Count != 5 {
			t.Fatalf("%+v, want 5 messages", done)
		}
		ding, wecom, lark, slack, sms := m.heard["oapi.dingtalk.com"][0], m.heard["qyapi.weixin.qq.com"][0], m.heard["open.feishu.cn"][0],
			m.heard["hooks.slack.com"][0], m.heard["api.twilio.com"][0]
		form, query := Must(url.ParseQuery(sms.body)), ding.URL.Query()
		user, password, _ := sms.BasicAuth()
		for name, holds := range map[string]bool{
			"DingTalk's signature": len(query.Get("timestamp")) == 13 && query.Get("sign") == mac("signing-secret", query.Get("timestamp")+"\nsigning-secret"),
			"DingTalk's token":     query.Get("access_token") == "made-up-token" && gjson.Get(ding.body, "msgtype").Str == "text",
			"Lark's signature":     gjson.Get(lark.body, "sign").Str == mac(gjson.Get(lark.body, "timestamp").Str+"\nsigning-secret", ""),
			"Lark's markup":        gjson.Get(lark.body, "msg_type").Str == "text" && !strings.Contains(gjson.Get(lark.body, "content.text").Str, "<"),
			"Slack's escapes":      strings.Contains(gjson.Get(slack.body, "text").Str, "&lt;!channel&gt;&amp;"),
			"Twilio's account":     user == twilioSID && password == "twilio-token" && sms.URL.Path == "/2010-04-01/Accounts/"+twilioSID+"/Messages.json",
			"Twilio's numbers":     form.Get("To") == "+15005550006" && form.Get("From") == "+15005550001",
		} {
			if !holds {
				t.Errorf("%s is wrong", name)
			}
		}
		for limit, text := range map[int]string{20_000: gjson.Get(ding.body, "text.content").Str, 2048: gjson.Get(wecom.body, "text.content").Str, 1600: form.Get("Body")} {
			if len(text) > limit || strings.Contains(text, "\uFFFD") || !strings.Contains(text, "service suspended") || !strings.HasSuffix(text, "https://billing.example.com/top-up?for_account=acme") {
				t.Errorf("within %d bytes, got %d: %s", limit, len(text), text)
			}
		}
	})
}

func TestFailuresAreSeenWhateverTheirStatus(t *testing.T) {
	s := SQLite(t, "2026-04-01T00:00:00+08:00")
	for _, c := range []struct {
		channel notice.Channel
		answer  http.HandlerFunc
		want    string
	}{
		{notice.DingTalk, answering(200, `{"errcode": 310000, "errmsg": "sign not match: made-up-token"}`), "310000 sign not match"},
		{notice.WeCom, answering(200, `<html>a proxy</html>`), "a proxy"},
		{notice.Lark, answering(200, `{"code": 19021, "msg": "sign match fail"}`), "19021"},
		{notice.Slack, answering(404, `no_service`), "no_service"},
		{notice.Slack, answering(307, ``, "Location", "https://elsewhere.example.com/"), "307"},
		{notice.SMS, answering(400, `{"code": 21211, "message": "not a valid number"}`), "21211"},
	} {
		m, chat := mock(t, s, c.answer)
		err := chat.Try(s.Ctx, notice.Target{Channel: c.channel, Address: addresses[c.channel]})
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "made-up-token") || len(m.heard) != 1 {
			t.Errorf("%s: %v after calling %d hosts, want %q without the token", c.channel, err, len(m.heard), c.want)
		}
	}
}

func TestAChannelIsLeftAloneForAsLongAsItAsks(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		m, chat := mock(t, s, answering(http.StatusTooManyRequests, "rate_limited", "Retry-After", "3000"))
		suspend(s, notice.Slack)
		s.TopUp("acme", "100")
		for range 3 {
			Must(chat.Deliver(s.Ctx))
		}
		target := Must(s.Store.Channels(s.Ctx, "acme"))[0]
		if calls := len(m.heard["hooks.slack.com"]); calls != 1 || !strings.Contains(target.Error, "429") {
			t.Errorf("%d calls with two messages due, and the error %q", calls, target.Error)
		}
		if err := s.Store.RemoveChannel(store.As(s.Ctx, store.Actor{Account: "other"}), target.ID); billing.CodeOf(err) != billing.NotFound {
			t.Errorf("another customer removes it: %v", err)
		}
		s.OK(s.Store.RemoveChannel(s.Ctx, target.ID))
	})
}
