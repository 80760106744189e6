package web_test

import (
	"bytes"
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"

	"meterbook/billing"
)

func TestAnEndpointIsSetUpAndTestedInTheConsole(t *testing.T) {
	site, _ := warehouse(t, "0")
	service := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	defer service.Close()
	form := site.SignIn(site.Admit("", billing.Owner)).Get("/admin/webhooks")
	form.Press("Add an endpoint", "url", "ftp://example.com").Want(http.StatusUnprocessableEntity, "Address must be like")
	created := form.Press("Add an endpoint", "url", service.URL+"/hooks?token=in-the-query").Want(http.StatusOK, "whsec_")
	log := created.Follow("I have copied it").Press("Send a test").Want(http.StatusOK, "ping Delivered")
	if bytes.Contains(log.Body, []byte(created.Find("pre").Text())) || bytes.Contains(log.Body, []byte("in-the-query")) {
		t.Error("a secret is shown again")
	}
	rotated := log.Press("Rotate the secret").Want(http.StatusOK, "whsec_", "1 old secret also signs")
	if rotated.Find("pre").Text() == created.Find("pre").Text() {
		t.Error("the secret is the same after its rotation")
	}
	if expired := rotated.Follow("I have copied it").Press("Expire old secrets now"); bytes.Contains(expired.Body, []byte("also signs")) {
		t.Error("the old secret still signs")
	}
	log.Press("Send again").Want(http.StatusOK, "ping Waiting").Press("Pause").Press("Remove").Want(http.StatusOK, "No endpoints")
}

type unplugged struct{}

func (unplugged) RoundTrip(*http.Request) (*http.Response, error) {
	return nil, errors.New("unplugged")
}

func TestACustomerAddsAChannelThatTheOperatorOffers(t *testing.T) {
	site, owner := warehouse(t, "0")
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
