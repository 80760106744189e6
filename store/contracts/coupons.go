package contracts

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/store/internal/coupons"
	"meterbook/store/internal/txn"
)

// CreateCoupon adds a coupon. No other may ever have had its code, in any letter case.
func (s *Service) CreateCoupon(ctx context.Context, c coupon.Coupon) (coupon.Coupon, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (coupon.Coupon, error) {
		c, err := c.Checked(o.Catalog, o.Now)
		if err != nil {
			return c, err
		}
		if inserted, err := coupons.Insert(o.Tx, c); err != nil || !inserted {
			return c, cmp.Or(err, billing.Refuse(billing.Because(billing.AlreadyExists,
				"a coupon with the code %q already exists", c.Code).About(string(c.Code), "", "")))
		}
		return c, o.Audit("coupon.create", "", string(c.Code), "%s", c.Summary())
	})
}

// EndCoupon lets a coupon expire now, unless it has already. Those who have redeemed it keep what it gave them.
func (s *Service) EndCoupon(ctx context.Context, code billing.CouponCode) (coupon.Coupon, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (coupon.Coupon, error) {
		c, err := coupons.Get(o.Tx, code)
		if err != nil || c.HasExpired(o.Now) {
			return c, err
		}
		c.ExpiresAt = o.Now
		if err := coupons.SaveExpiry(o.Tx, c); err != nil {
			return c, err
		}
		return c, o.Audit("coupon.end", "", string(c.Code), "")
	})
}

// Coupon returns the coupon that has a code.
func (s *Service) Coupon(ctx context.Context, code billing.CouponCode) (coupon.Coupon, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (coupon.Coupon, error) { return coupons.Get(o.Tx, code) })
}

// Coupons returns a page of the coupons whose codes contain a text.
func (s *Service) Coupons(ctx context.Context, search string, p billing.Paging) (billing.Page[coupon.Coupon], error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Page[coupon.Coupon], error) { return coupons.List(o.Tx, search, p) })
}

// CouponRedemptions returns a page of a coupon's redemptions.
func (s *Service) CouponRedemptions(
	ctx context.Context, code billing.CouponCode, p billing.Paging,
) (billing.Page[coupon.Redemption], error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (page billing.Page[coupon.Redemption], err error) {
		if _, err := coupons.Get(o.Tx, code); err != nil {
			return page, err
		}
		return coupons.OfCoupon(o.Tx, code, p)
	})
}
