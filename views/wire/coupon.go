package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/billing/money"
)

// CouponOffer is what a coupon gives: a percentage and months, or credit and a currency.
type CouponOffer struct {
	Percent  string            `json:"percent,omitempty"`
	Months   int               `json:"months,omitempty"`
	Product  billing.ProductID `json:"product,omitempty" doc:"Absent if the percentage is off every product."`
	Credit   money.Amount      `json:"credit,omitempty"`
	Currency money.Currency    `json:"currency,omitempty"`
	Days     int               `json:"days,omitempty" doc:"How long the credit lasts. Absent if it never expires."`
}

func newCouponOffer(o coupon.Offer) CouponOffer {
	offer := CouponOffer{Months: o.Months, Product: o.Product, Credit: o.Credit, Currency: o.Currency, Days: o.Days}
	if !o.IsCredit() {
		offer.Percent = o.Percent.Decimal()
	}
	return offer
}

// Coupon is an offer that each account can redeem once.
type Coupon struct {
	Code billing.CouponCode `json:"code"`
	CouponOffer
	Status         coupon.Status `json:"status" enum:"active,expired,used_up"`
	ExpiresAt      *time.Time    `json:"expires_at" doc:"It can be redeemed until then."`
	MaxRedemptions int64         `json:"max_redemptions,omitempty"`
	Redemptions    int64         `json:"redemptions"`
	CreatedAt      time.Time     `json:"created_at"`
}

// NewCoupon converts a coupon, with its status at a time.
func NewCoupon(c coupon.Coupon, now time.Time) Coupon {
	return Coupon{
		Code: c.Code, CouponOffer: newCouponOffer(c.Offer), Status: c.Status(now),
		ExpiresAt: optionalTime(c.ExpiresAt, time.UTC), MaxRedemptions: c.MaxRedemptions, Redemptions: c.Redemptions,
		CreatedAt: c.CreatedAt.UTC(),
	}
}

// Redemption is one account's use of a coupon.
type Redemption struct {
	Account billing.AccountID  `json:"account"`
	Code    billing.CouponCode `json:"code"`
	CouponOffer
	RedeemedAt time.Time  `json:"redeemed_at"`
	EndsAt     *time.Time `json:"ends_at" doc:"When the percentage ends or the credit expires."`
}

// NewRedemption converts a redemption.
func NewRedemption(r coupon.Redemption) Redemption {
	return Redemption{
		Account: r.Account, Code: r.Code, CouponOffer: newCouponOffer(r.Offer), RedeemedAt: r.RedeemedAt.UTC(),
		EndsAt: optionalTime(r.EndsAt, time.UTC),
	}
}
