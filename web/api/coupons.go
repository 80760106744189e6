package api

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	"meterbook/store/system"
	"meterbook/views/wire"
)

type newCoupon struct {
	Code           billing.CouponCode `json:"code" doc:"Letters, digits, - and _. Their case does not matter."`
	Percent        *decimal           `json:"percent,omitempty" doc:"Needs months." example:"20"`
	Months         int                `json:"months,omitempty" doc:"How long the percentage lasts from its redemption." example:"3"`
	Product        billing.ProductID  `json:"product,omitempty" doc:"Limits the percentage to one product."`
	Credit         *decimal           `json:"credit,omitempty" doc:"In place of a percentage. Needs currency."`
	Currency       money.Currency     `json:"currency,omitempty"`
	Days           int                `json:"days,omitempty" minimum:"1" doc:"How long the credit lasts; by default for ever."`
	ExpiresAt      *time.Time         `json:"expires_at,omitempty" doc:"It can be redeemed until then."`
	MaxRedemptions *int64             `json:"max_redemptions,omitempty" minimum:"1"`
}

func (s *server) createCoupon(ctx context.Context, in *struct{ Body newCoupon }) (wire.Coupon, error) {
	n := in.Body
	percent, errPercent := parseOptional("percent", n.Percent, decimal.number)
	credit, errCredit := parseOptional("credit", n.Credit, decimal.amount)
	expiresAt, errExpiry := optionalTime("expires_at", n.ExpiresAt)
	if credit != nil {
		errCredit = cmp.Or(errCredit, billing.CheckPositive("credit", *credit))
	}
	if err := cmp.Or(errPercent, errCredit, errExpiry); err != nil {
		return wire.Coupon{}, err
	}
	offer := coupon.Offer{
		Percent: *cmp.Or(percent, new(exact.Number)), Months: n.Months, Product: n.Product,
		Credit: *cmp.Or(credit, new(money.Amount)), Currency: n.Currency, Days: n.Days,
	}
	c, err := s.Store.CreateCoupon(ctx, coupon.Coupon{
		Code: n.Code, Offer: offer, ExpiresAt: expiresAt, MaxRedemptions: *cmp.Or(n.MaxRedemptions, new(int64)),
	})
	return s.couponResponse(ctx, c, err)
}

func (s *server) couponResponse(ctx context.Context, c coupon.Coupon, err error) (wire.Coupon, error) {
	return withStatus(ctx, s, err, func(status system.Status) wire.Coupon { return wire.NewCoupon(c, status.Now) })
}

type byCode struct {
	Code billing.CouponCode `path:"code"`
}

func (s *server) getCoupon(ctx context.Context, in *byCode) (wire.Coupon, error) {
	c, err := s.Store.Coupon(ctx, in.Code)
	return s.couponResponse(ctx, c, err)
}

func (s *server) endCoupon(ctx context.Context, in *byCode) (wire.Coupon, error) {
	c, err := s.Store.EndCoupon(ctx, in.Code)
	return s.couponResponse(ctx, c, err)
}

func (s *server) listCoupons(ctx context.Context, in *struct {
	Search string `query:"search" doc:"Part of a code."`
	wire.ListQuery
}) (wire.List[wire.Coupon], error) {
	page, err := s.Store.Coupons(ctx, in.Search, in.Paging())
	return withStatus(ctx, s, err, func(status system.Status) wire.List[wire.Coupon] {
		return wire.NewList(page, func(c coupon.Coupon) wire.Coupon { return wire.NewCoupon(c, status.Now) })
	})
}

func (s *server) listCouponRedemptions(ctx context.Context, in *struct {
	Code billing.CouponCode `path:"code"`
	wire.ListQuery
}) (wire.List[wire.Redemption], error) {
	page, err := s.Store.CouponRedemptions(ctx, in.Code, in.Paging())
	return wire.NewList(page, wire.NewRedemption), err
}

type newRedemption struct {
	Code billing.CouponCode `json:"code" doc:"In any letter case."`
}

func (s *server) redeemCoupon(
	ctx context.Context, in *moneyRequest[billing.AccountID, newRedemption],
) (wire.Redemption, error) {
	r, err := s.Store.RedeemCoupon(ctx, in.ID, accounting.CouponEntry{Code: in.Body.Code}, in.Key)
	return wire.NewRedemption(r), err
}

func (s *server) listRedemptions(ctx context.Context, in *accountList) (wire.List[wire.Redemption], error) {
	page, err := s.Store.Redemptions(ctx, in.ID, in.Paging())
	return wire.NewList(page, wire.NewRedemption), err
}

func (s *server) endRedemption(ctx context.Context, in *struct {
	ID   billing.AccountID  `path:"id"`
	Code billing.CouponCode `path:"code"`
}) (wire.Redemption, error) {
	r, err := s.Store.EndRedemption(ctx, in.ID, in.Code)
	return wire.NewRedemption(r), err
}
