package portal_test

import (
	"bytes"
	"errors"
	"net/http"
	"testing"

	"meterbook/billing"
	"meterbook/web/internal/fixture"
)

type unplugged struct{}

func (unplugged) RoundTrip(*http.Request) (*http.Response, error) {
	return nil, errors.New("unplugged")
}

func TestACustomerAddsAChannelThatTheOperatorOffers(t *testing.T) {
	site, owner := fixture.Warehouse(t, "0")
	site.Config.Jobs.Chat.Transport = unplugged{}
	const address = "https://hooks.slack.com/services/T/B/made-up-token"
	offer := site.SignIn(site.Admit("", billing.Owner)).Get("/admin/channels").
		Press("Save", "offered", "slack", "offered", "sms", "sid", "AC00000000000000000000000000000000", "token", "made-up-token", "from", "+15005550001").
		Want(http.StatusOK, "Saved").Press("Send a test", "address", address).Want(http.StatusUnprocessableEntity, "not delivered: unplugged")

	form := site.SignIn(owner).Get("/notices").Follow("Alert channels")
	form.Press("Add a channel", "name", "ops", "address", "https://example.com/services/x").Want(http.StatusUnprocessableEntity, "must start with https://hooks.slack.com")
	form.Press("Add a channel", "name", "ops", "service", "lark", "address", "https://open.feishu.cn/open-apis/bot/v2/hook/x").Want(http.StatusUnprocessableEntity, "not offered")
	list := form.Press("Add a channel", "name", "ops", "address", address, "kinds", "overdue").Want(http.StatusOK, "ops · Slack", "1 kind of notice").
		Press("Send a test").Want(http.StatusOK, "The latest message failed: unplugged")
	if bytes.Contains(append(offer.Body, list.Body...), []byte("made-up-token")) {
		t.Error("a secret is shown")
	}
	list.Press("Remove").Want(http.StatusOK, "No channels")
}
