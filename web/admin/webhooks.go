package admin

import (
	"fmt"

	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountWebhooks(r *page.Router) {
	r.GET("/admin/webhooks", page.StaffOwns, listEndpoints)
	r.POST("/admin/webhooks", page.StaffOwns, addEndpoint)
	r.GET("/admin/webhooks/:id", page.StaffOwns, showEndpoint)
	r.POST("/admin/webhooks/:id", page.StaffOwns, actOnEndpoint)
}

func listEndpoints(c *page.Context) error {
	endpoints, err := c.Store.Endpoints(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.EndpointsPage(c.Page, endpoints))
}

func addEndpoint(c *page.Context) error {
	e, err := c.Store.AddEndpoint(c.Ctx, c.Text("url"), page.Fields[webhook.Type](c, "types"))
	if err != nil {
		return c.Again(err, listEndpoints)
	}
	return c.Show(view.EndpointSecretPage(c.Page, e))
}

func showEndpoint(c *page.Context) error {
	e, log, err := c.Store.WebhookLog(c.Ctx, page.Number[webhook.EndpointID](c, "id"),
		page.Field[notice.State](c, "state"), c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.EndpointPage(c.Page, e, log))
}

func actOnEndpoint(c *page.Context) (err error) {
	id := page.Number[webhook.EndpointID](c, "id")
	back := fmt.Sprint("/admin/webhooks/", id)
	switch action := c.Text("action"); action {
	case "remove":
		back = "/admin/webhooks"
		err = c.Store.RemoveEndpoint(c.Ctx, id)
	case "enable", "disable":
		err = c.Store.EnableEndpoint(c.Ctx, id, action == "enable")
	case "rotate":
		return rotateEndpointSecret(c, id)
	case "expire":
		err = c.Store.ExpireOldEndpointSecrets(c.Ctx, id)
	case "ping":
		if err = c.Store.PingEndpoint(c.Ctx, id); err == nil {
			_, err = c.Jobs.Webhooks.DeliverTo(c.Ctx, id) // The log shows how it went.
		}
	default:
		var one int64
		if one, err = c.Whole("replay", 0); err == nil {
			err = c.Store.ReplayWebhooks(c.Ctx, id, webhook.DeliveryID(one))
		}
	}
	if err != nil {
		return err
	}
	return c.GoTo(back)
}

func rotateEndpointSecret(c *page.Context, id webhook.EndpointID) error {
	e, err := c.Store.RotateEndpointSecret(c.Ctx, id)
	if err != nil {
		return c.Again(err, showEndpoint)
	}
	return c.Show(view.EndpointSecretPage(c.Page, e))
}
