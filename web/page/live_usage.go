package page

import (
	"meterbook/billing"
	"meterbook/billing/explore"
	"meterbook/billing/live"
)

// LiveUsage loads an account's usage. In its portal, the page's banners and balance then agree with it.
func (c *Context) LiveUsage(id billing.AccountID, effort explore.Effort) (live.Usage, error) {
	c.loadedUsage = true
	u, err := c.Store.AccountUsage(c.Ctx, id, effort)
	if p := c.Page; err == nil && !u.Deferred && id == p.Account().ID {
		p.Outlook.Account = u.Account
		p.Outlook.Blocked = 0
		p.Stops = u.Stops
	}
	return u, err
}

// loadStops finds why the portal's account is stopped. Only one with an announced block pays for that, and its banner
// goes as soon as the cause has.
func (c *Context) loadStops() error {
	if c.loadedUsage || c.Page.Outlook.Blocked == 0 {
		return nil
	}
	_, err := c.LiveUsage(c.Page.Account().ID, explore.Quick)
	return err
}
