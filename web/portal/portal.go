// Package portal has the handlers of the customer portal.
package portal

import "meterbook/web/page"

// Mount adds the routes.
func Mount(r *page.Router) {
	const sees, acts = page.CustomerSees, page.CustomerActs
	r.GET("/", sees, overview)

	r.GET("/bills", sees, listBills)
	r.GET("/bills/:id", sees, showBill)
	r.GET("/bills/:id/records", sees, billRecords)
	r.GET("/records/:seq", sees, showRecord)
	mountExplorer(r)

	r.GET("/resources", sees, listResources)
	r.GET("/resources/:id", sees, showResource)
	r.POST("/resources/:id/plan", acts, page.From(showResource, ChangePlan))
	r.GET("/resources/:id/release", acts, releaseForm)
	r.POST("/resources/:id/release", acts, page.From(releaseForm, Release))
	r.GET("/new-resource", acts, newResourceForm)
	r.POST("/new-resource", acts, page.From(newResourceForm, CreateResource))

	r.GET("/subscriptions", sees, listSubscriptions)
	r.POST("/subscriptions", acts, actOnSubscriptions)
	r.GET("/subscriptions/:id", sees, showSubscription)
	r.POST("/subscriptions/:id/renewal", acts, page.From(showSubscription, SetRenewal))
	r.GET("/subscriptions/:id/change", acts, changeInCheckout)
	r.POST("/subscriptions/:id/change", acts, page.From(changeForm, Change))
	r.POST("/subscriptions/:id/withdraw-change", acts, page.From(showSubscription, WithdrawChange))
	r.GET("/subscriptions/:id/cancel", acts, cancelForm)
	r.POST("/subscriptions/:id/cancel", acts, cancelAtTermEnd)
	r.GET("/buy", acts, buyInCheckout)
	r.POST("/buy", acts, page.From(buyForm, Buy))
	r.GET("/renew", acts, renewForm)
	r.POST("/renew", acts, renew)
	r.GET("/orders", sees, listOrders)
	r.GET("/orders/:id", sees, showOrder)

	r.GET("/balance", sees, balance)
	r.POST("/balance/coupon", acts, redeemCoupon)
	r.GET("/top-up", sees, topUpForm)
	r.POST("/top-up/pretend", acts, pretendToPay)
	mountCards(r)
	mountInvoicePayment(r)
	r.GET("/notices", sees, listNotices)
	r.POST("/notices/read", acts, markRead)
	mountChannels(r)
	mountDocuments(r)
	mountSettings(r)

	mountAdvice(r)
	mountBudgets(r)
	r.POST("/clock", page.SignedIn, moveClock)
}
