package notify

import (
	"context"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/tidwall/gjson"

	"meterbook/billing/notice"
	"meterbook/store"
)

func twilioMessages(account notice.Twilio) string {
	return "https://api.twilio.com/2010-04-01/Accounts/" + account.SID + "/Messages"
}

func twilioHeader(account notice.Twilio) http.Header {
	credentials := base64.StdEncoding.EncodeToString([]byte(account.SID + ":" + string(account.Token)))
	return http.Header{"Authorization": {"Basic " + credentials}}
}

// twilioReceipt reads a Message resource. The status "sent" only means that a carrier has it.
func twilioReceipt(body []byte) notice.Receipt {
	message := gjson.ParseBytes(body)
	switch status := message.Get("status").Str; status {
	case "delivered", "read":
		return notice.Receipt{Delivered: true}
	case "failed", "undelivered", "canceled":
		why := message.Get("error_code").String() + " " + message.Get("error_message").Str
		failure := fmt.Sprintf("Twilio reports the message as %s: %.200s", status, why)
		return notice.Receipt{Failure: strings.TrimSpace(failure)}
	}
	return notice.Receipt{}
}

// addReceiptChecks adds to work a check of each text message whose receipt is due. Polling, unlike a status
// callback, works on a server that Twilio cannot reach.
func (c *Chat) addReceiptChecks(ctx context.Context, work map[chatLane]func() (store.Done, error)) error {
	due, err := c.Store.LeaseReceipts(ctx, receiptBatchSize)
	for _, d := range due {
		work[chatLane{receipt: d.ID}] = func() (done store.Done, err error) {
			receipt, failure := c.fetchReceipt(ctx, d.MessageID)
			if failure != nil {
				done.Failures = []error{fmt.Errorf("ask Twilio about notice %d: %w", d.Notice.ID, failure)}
			}
			return done, c.Store.RecordReceipt(context.WithoutCancel(ctx), d, receipt)
		}
	}
	return err
}

func (c *Chat) fetchReceipt(ctx context.Context, messageID string) (notice.Receipt, error) {
	offer, err := c.Store.ChannelOffer(ctx)
	if err != nil {
		return notice.Receipt{}, err
	}
	if offer.Twilio.Token == "" {
		return notice.Receipt{}, errNotOffered
	}
	address := twilioMessages(offer.Twilio) + "/" + url.PathEscape(messageID) + ".json"
	r, err := request(ctx, c.Transport, http.MethodGet, address, twilioHeader(offer.Twilio), nil)
	if err != nil {
		return notice.Receipt{}, err
	}
	if !r.ok() {
		return notice.Receipt{}, fmt.Errorf("it answered %d %s", r.status, http.StatusText(r.status))
	}
	return twilioReceipt(r.body), nil
}
