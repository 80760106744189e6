package admin

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/notice"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountChannels(r *page.Router) {
	r.GET("/admin/channels", page.StaffOwns, showChannelOffer)
	r.POST("/admin/channels", page.StaffOwns, setChannelOffer)
	r.POST("/admin/channels/test", page.StaffOwns, tryChannel)
}

func showChannelOffer(c *page.Context) error {
	offer, err := c.Store.ChannelOffer(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.ChannelsPage(c.Page, offer))
}

func setChannelOffer(c *page.Context) error {
	offered := page.Fields[notice.Channel](c, "offered")
	isOffered := func(service notice.Channel) bool { return slices.Contains(offered, service) }
	offer := notice.Offer{
		Withheld: slices.DeleteFunc(slices.Clone(notice.Services), isOffered),
		Twilio:   notice.Twilio{SID: c.Text("sid"), Token: page.Field[billing.Secret](c, "token"), From: c.Text("from")},
	}
	if err := c.Store.SetChannelOffer(c.Ctx, offer); err != nil {
		return c.Again(err, showChannelOffer)
	}
	return c.Done("/admin/channels", "saved")
}

func tryChannel(c *page.Context) error {
	err := c.Jobs.Chat.Try(c.Ctx, notice.Target{
		Channel: page.Field[notice.Channel](c, "service"), Language: c.Page.Language,
		Address: page.Field[billing.Secret](c, "address"), Secret: page.Field[billing.Secret](c, "secret"),
	})
	if err == nil {
		return c.Done("/admin/channels", "channels.test_sent")
	}
	if billing.CodeOf(err) == "" {
		err = billing.Invalidf("", "the message was not delivered: %v", err)
	}
	return c.Again(err, showChannelOffer)
}
