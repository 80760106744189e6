package notice_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
)

func TestAnAddressMustBeTheServicesOwnHostOverHTTPS(t *testing.T) {
	for _, c := range []struct {
		channel notice.Channel
		address billing.Secret
		allowed bool
	}{
		{notice.Slack, "https://hooks.slack.com/services/T/B/x", true},
		{notice.DingTalk, "https://oapi.dingtalk.com/robot/send?access_token=x", true},
		{notice.WeCom, "https://qyapi.weixin.qq.com/cgi-bin/webhook/send?key=x", true},
		{notice.Lark, "https://open.feishu.cn/open-apis/bot/v2/hook/x", true},
		{notice.Lark, "https://open.larksuite.com/open-apis/bot/v2/hook/x", true},
		{notice.SMS, "+8613800000000", true},
		{notice.SMS, "13800000000", false},
		{notice.SMS, "+8613800000000\n", false},
		{notice.Slack, "http://hooks.slack.com/services/T/B/x", false},
		{notice.Slack, "https://hooks.slack.com:8443/services/T/B/x", false},
		{notice.Slack, "https://hooks.slack.com.example.com/services/T/B/x", false},
		{notice.Slack, "https://hooks.slack.com@example.com/services/T/B/x", false},
		{notice.Slack, "https://example.com@hooks.slack.com/services/T/B/x", false},
		{notice.Slack, `https://example.com\@hooks.slack.com/services/x`, false},
		{notice.Slack, "https://example.com/?https://hooks.slack.com/services/x", false},
		{notice.Slack, "https://hooks.slack.com/services/../api/x", false},
		{notice.Slack, "https://hooks.slack.com/services/%2e%2e/api/x", false},
		{notice.Slack, "https://127.0.0.1/services/x", false},
		{notice.Slack, "https://oapi.dingtalk.com/robot/send?access_token=x", false},
		{notice.Slack, "", false},
		{notice.Email, "https://hooks.slack.com/services/T/B/x", false},
	} {
		if err := c.channel.CheckAddress(c.address); (err == nil) != c.allowed {
			t.Errorf("%s %q: %v, want allowed = %v", c.channel, c.address, err, c.allowed)
		}
	}
}
