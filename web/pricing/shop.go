package pricing

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/store/accounting"
	view "meterbook/views/pricing"
	"meterbook/web/page"
)

// loadShop finds where a visitor signs up, or what a customer already has of a product.
func loadShop(c *page.Context, b *book.Book) (shop view.Shop, err error) {
	if c.Account == "" {
		options, err := c.Store.SignInOptions(c.Ctx)
		if !c.CanRegister(options) {
			shop.SignUpURL = options.SignUpURL
		}
		return shop, err
	}
	everything := billing.Paging{Limit: billing.MaxPageSize}
	resources, errResources := c.Store.Resources(c.Ctx,
		accounting.ResourceFilter{Account: c.Account, Product: b.Product, Live: true}, everything)
	live, errLive := c.Store.Subscriptions(c.Ctx,
		accounting.SubscriptionFilter{Account: c.Account, Product: b.Product, Live: true}, everything)
	trials, errTrials := c.Store.CountSubscriptions(c.Ctx,
		accounting.SubscriptionFilter{Account: c.Account, Product: b.Product, Trial: true})
	for _, r := range resources.Items {
		shop.Plans = append(shop.Plans, r.Plan)
	}
	shop.Subscriptions, shop.HadTrial = live.Items, trials > 0
	return shop, cmp.Or(errResources, errLive, errTrials)
}
