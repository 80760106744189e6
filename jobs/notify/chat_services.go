package notify

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"meterbook/billing/notice"
)

// chatRequest is an HTTP request to a chat or SMS service.
type chatRequest struct {
	address string
	header  http.Header
	body    []byte
}

// maxTextBytes is the longest text that each service accepts. Slack and Twilio count characters, so bytes are safe.
var maxTextBytes = map[notice.Channel]int{
	notice.DingTalk: 20_000, notice.WeCom: 2048, notice.Lark: 15_000, notice.Slack: 4000, notice.SMS: 1600,
}

// A name in a notice must not become a mention or a link. Lark and WeCom have no escape, so they get a look-alike.
var (
	slackEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	noMarkup     = strings.NewReplacer("<", "＜")
)

// truncate joins a text and a link within the channel's limit. It shortens the text, never the link.
func truncate(channel notice.Channel, text, link string) string {
	const cut = "…"
	if room := maxTextBytes[channel] - len(link) - 1; len(text) > room {
		text = strings.ToValidUTF8(text[:max(room-len(cut), 0)], "") + cut
	}
	return text + "\n" + link
}

func sign(key, message string) string {
	mac := hmac.New(sha256.New, []byte(key))
	_, _ = mac.Write([]byte(message)) // A hash never fails.
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

// botMessage has the fields of all four bots; each sets its own.
type botMessage struct {
	Timestamp string            `json:"timestamp,omitempty"`
	Sign      string            `json:"sign,omitempty"`
	LarkType  string            `json:"msg_type,omitempty"`
	Content   map[string]string `json:"content,omitempty"`
	Type      string            `json:"msgtype,omitempty"`
	Text      map[string]string `json:"text,omitempty"`
}

func compose(t notice.Target, twilio notice.Twilio, text, link string, now time.Time) (c chatRequest, err error) {
	c = chatRequest{address: string(t.Address), header: jsonHeader()}
	secret := string(t.Secret)
	switch t.Channel {
	case notice.SMS:
		c.address = twilioMessages(twilio) + ".json"
		c.header = twilioHeader(twilio)
		c.body = []byte(url.Values{
			"To": {string(t.Address)}, "From": {twilio.From}, "Body": {truncate(t.Channel, text, link)},
		}.Encode())
		c.header.Set("Content-Type", "application/x-www-form-urlencoded")
	case notice.Slack:
		content := truncate(t.Channel, slackEscapes.Replace(text), slackEscapes.Replace(link))
		c.body, err = json.Marshal(map[string]string{"text": content})
	case notice.Lark:
		m := botMessage{
			LarkType: "text", Content: map[string]string{"text": truncate(t.Channel, noMarkup.Replace(text), link)},
		}
		if secret != "" {
			m.Timestamp = strconv.FormatInt(now.Unix(), 10)
			m.Sign = sign(m.Timestamp+"\n"+secret, "")
		}
		c.body, err = json.Marshal(m)
	default:
		if stamp := strconv.FormatInt(now.UnixMilli(), 10); t.Channel == notice.DingTalk && secret != "" {
			c.address += "&" + url.Values{"timestamp": {stamp}, "sign": {sign(secret, stamp+"\n"+secret)}}.Encode()
		}
		c.body, err = json.Marshal(botMessage{
			Type: "text", Text: map[string]string{"content": truncate(t.Channel, noMarkup.Replace(text), link)},
		})
	}
	return c, err
}

// checkReply returns the failure that a reply reports. DingTalk, WeCom and Lark report failures inside a 200.
func checkReply(channel notice.Channel, r reply) error {
	if failure := twilioReceipt(r.body).Failure; channel == notice.SMS && failure != "" {
		return errors.New(failure)
	}
	body := gjson.ParseBytes(r.body)
	code := cmp.Or(body.Get("errcode").Raw, body.Get("code").Raw)
	if r.ok() && (code == "0" || channel == notice.Slack || channel == notice.SMS) {
		return nil
	}
	why := cmp.Or(body.Get("errmsg").Str, body.Get("msg").Str, body.Get("message").Str,
		strings.ToValidUTF8(string(r.body), ""))
	return fmt.Errorf("%s answered %d: %s", channel, r.status, strings.TrimSpace(code+" "+why))
}

// isPermanent reports whether a failure is about the message or its address, so that a retry cannot help. Only Slack
// and Twilio say so with their status.
func isPermanent(channel notice.Channel, r reply) bool {
	switch channel {
	case notice.Slack:
		return r.status/100 == 4 && r.status != http.StatusRequestTimeout && r.status != http.StatusTooManyRequests
	case notice.SMS:
		return r.ok() || r.status == http.StatusBadRequest
	default:
		return false
	}
}
