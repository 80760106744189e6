package notice

import (
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
)

// The channels that a customer can add.
const (
	DingTalk Channel = "dingtalk"
	WeCom    Channel = "wecom"
	Lark     Channel = "lark"
	Slack    Channel = "slack"
	SMS      Channel = "sms"
)

// Services lists the channels that a customer can add.
var Services = []Channel{DingTalk, WeCom, Lark, Slack, SMS}

// service is a channel's allowed URL prefixes, and the minimum time between its messages.
type service struct {
	prefixes []string
	gap      time.Duration
}

var services = map[Channel]service{
	DingTalk: {[]string{"https://oapi.dingtalk.com/robot/send"}, 4 * time.Second},
	WeCom:    {[]string{"https://qyapi.weixin.qq.com/cgi-bin/webhook/send"}, 4 * time.Second},
	Lark: {[]string{
		"https://open.larksuite.com/open-apis/bot/v2/hook/",
		"https://open.feishu.cn/open-apis/bot/v2/hook/",
	}, time.Second},
	Slack: {[]string{"https://hooks.slack.com/services/"}, 2 * time.Second},
	SMS:   {nil, 2 * time.Second},
}

// Gap is the least time between two messages to one address. It keeps well within the service's rate.
func (c Channel) Gap() time.Duration { return services[c].gap }

// TargetID identifies a target.
type TargetID int64

// Target is a customer's chat group or phone.
type Target struct {
	ID       TargetID
	Account  billing.AccountID
	Channel  Channel
	Name     string
	Address  billing.Secret // Whoever has a bot's address can write to its group.
	Secret   billing.Secret // Signs messages to DingTalk and Lark; may be empty.
	Kinds    []Kind
	Language billing.Language
	Error    string // Why its latest message failed.
}

var phonePattern = regexp.MustCompile(`^\+[1-9]\d{6,14}$`)

// CheckAddress accepts only a phone number, or a URL on the service's own host over HTTPS. Otherwise a customer
// could make the server call into its own network.
func (c Channel) CheckAddress(address billing.Secret) error {
	s, known := services[c]
	switch text := string(address); {
	case !known:
		return billing.Invalidf("service", "is not offered")
	case c == SMS && !phonePattern.MatchString(text):
		return billing.Invalidf("address", "must be a phone number like +6591234567")
	case c == SMS:
		return nil
	}
	if !s.hasURL(string(address)) {
		return billing.Invalidf("address", "must start with %s", strings.Join(s.prefixes, " | "))
	}
	return billing.CheckText("address", string(address))
}

// hasURL reports whether a URL starts with one of the service's prefixes. It refuses credentials, escapes and dot
// segments, which could lead elsewhere.
func (s service) hasURL(address string) bool {
	u, err := url.Parse(address)
	if err != nil || u.User != nil || u.RawPath != "" || path.Clean(u.Path) != u.Path {
		return false
	}
	target := u.Scheme + "://" + u.Host + u.Path
	return slices.ContainsFunc(s.prefixes, func(prefix string) bool { return strings.HasPrefix(target, prefix) })
}

// Twilio is the operator's account for text messages. It is stored as JSON, so the names are fixed.
type Twilio struct {
	SID   string         `json:"sid"`
	Token billing.Secret `json:"token"`
	From  string         `json:"from"`
}

// Offer is the operator's choice of channels that customers can add. It is stored as JSON.
type Offer struct {
	Withheld []Channel `json:"withheld"`
	Twilio   Twilio    `json:"twilio"`
}

// Channels lists the channels that customers can add. Text messages need a Twilio account.
func (o Offer) Channels() []Channel {
	return slices.DeleteFunc(slices.Clone(Services), func(c Channel) bool {
		return slices.Contains(o.Withheld, c) || c == SMS && o.Twilio.Token == ""
	})
}
