package portal

import (
	"meterbook/billing"
	"meterbook/billing/notice"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func mountChannels(r *page.Router) {
	r.GET("/notices/channels", page.CustomerSees, listTargets)
	r.POST("/notices/channels", page.CustomerActs, addTarget)
	r.POST("/notices/channels/:id", page.CustomerActs, actOnTarget)
}

func listTargets(c *page.Context) error {
	targets, err := c.Store.Channels(c.Ctx, c.Account)
	if err != nil {
		return err
	}
	offer, err := c.Store.ChannelOffer(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.TargetsPage(c.Page, targets, offer.Channels()))
}

func addTarget(c *page.Context) error {
	target := notice.Target{
		Account: c.Account, Channel: page.Field[notice.Channel](c, "service"), Name: c.Text("name"),
		Address: page.Field[billing.Secret](c, "address"), Secret: page.Field[billing.Secret](c, "secret"),
		Language: c.Page.Language, Kinds: page.Fields[notice.Kind](c, "kinds"),
	}
	if err := c.Store.AddChannel(c.Ctx, target); err != nil {
		return c.Again(err, listTargets)
	}
	return c.Done("/notices/channels", "saved")
}

func actOnTarget(c *page.Context) (err error) {
	id := page.Number[notice.TargetID](c, "id")
	message := "saved"
	switch c.Text("action") {
	case "remove":
		err = c.Store.RemoveChannel(c.Ctx, id)
	case "test":
		var delivered bool
		delivered, err = c.Jobs.Chat.Test(c.Ctx, id)
		if delivered {
			message = "channels.test_sent"
		} else {
			message = "" // The target shows why.
		}
	default:
		err = c.Store.SetChannelKinds(c.Ctx, id, page.Fields[notice.Kind](c, "chosen"))
	}
	if err != nil {
		return c.Again(err, listTargets)
	}
	return c.Done("/notices/channels", message)
}
