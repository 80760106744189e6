package admin

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/billing/money"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountCoupons(r *page.Router) {
	r.GET("/admin/coupons", page.StaffSees, listCoupons)
	r.GET("/admin/coupons/:code", page.StaffSees, showCoupon)
	r.POST("/admin/coupons/:code/end", page.StaffBills, endCoupon)
	r.GET("/admin/new-coupon", page.StaffBills, newCouponForm)
	r.POST("/admin/new-coupon", page.StaffBills, createCoupon)
}

func listCoupons(c *page.Context) error {
	list, err := c.Store.Coupons(c.Ctx, c.Text("q"), c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.CouponsPage(c.Page, list))
}

func showCoupon(c *page.Context) error {
	found, err := c.Store.Coupon(c.Ctx, page.ID[billing.CouponCode](c, "code"))
	if err != nil {
		return err
	}
	redemptions, err := c.Store.CouponRedemptions(c.Ctx, found.Code, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.CouponPage(c.Page, found, redemptions))
}

func endCoupon(c *page.Context) error {
	ended, err := c.Store.EndCoupon(c.Ctx, page.ID[billing.CouponCode](c, "code"))
	if err != nil {
		return err
	}
	return c.Done(view.CouponPath(ended.Code), "coupon.ended")
}

func newCouponForm(c *page.Context) error { return c.Show(view.NewCouponPage(c.Page)) }

// optionalCount parses a field as a positive integer. An empty one is zero.
func optionalCount(c *page.Context, name string) (int64, error) {
	if c.Text(name) == "" {
		return 0, nil
	}
	n, err := c.Whole(name, 0)
	if err == nil && n <= 0 {
		err = billing.Invalidf(name, "must be greater than zero")
	}
	return n, err
}

func readOffer(c *page.Context) (coupon.Offer, error) {
	if c.Text("kind") == view.CreditCoupon {
		currency := page.Field[money.Currency](c, "currency")
		credit, errCredit := c.MoneyIn("credit", currency)
		days, errDays := optionalCount(c, "days")
		offer := coupon.Offer{Credit: credit, Currency: currency, Days: int(days)}
		return offer, cmp.Or(errCredit, billing.CheckPositive("credit", credit), errDays)
	}
	percent, errPercent := c.Percent("percent")
	months, errMonths := c.Whole("months", 0)
	offer := coupon.Offer{Percent: percent, Months: int(months), Product: page.Field[billing.ProductID](c, "product")}
	return offer, cmp.Or(errPercent, errMonths)
}

func createCoupon(c *page.Context) error {
	offer, errOffer := readOffer(c)
	lastDay, errDay := c.Day("expires_at")
	limit, errLimit := optionalCount(c, "max_redemptions")
	if err := cmp.Or(errOffer, errDay, errLimit); err != nil {
		return c.Again(err, newCouponForm)
	}
	created, err := c.Store.CreateCoupon(c.Ctx, coupon.Coupon{
		Code: page.Field[billing.CouponCode](c, "code"), Offer: offer, ExpiresAt: lastDay.End, MaxRedemptions: limit,
	})
	if err != nil {
		return c.Again(err, newCouponForm)
	}
	return c.Done(view.CouponPath(created.Code), "coupon.created")
}
