package coupon

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
)

// The rules that can refuse a redemption.
const (
	ReasonExpired         billing.ReasonCode = "coupon_expired"
	ReasonUsedUp          billing.ReasonCode = "coupon_used_up"
	ReasonAlreadyRedeemed billing.ReasonCode = "coupon_already_redeemed"
)

// Redemption is one account's use of a coupon.
type Redemption struct {
	Account billing.AccountID
	Code    billing.CouponCode
	Offer
	RedeemedAt time.Time
	EndsAt     time.Time // When the percentage ends or the credit expires; zero for credit that never does.
}

// IsRunning reports whether the redemption is a percentage that applies at a time.
func (r Redemption) IsRunning(at time.Time) bool {
	return !r.IsCredit() && !at.Before(r.RedeemedAt) && at.Before(r.EndsAt)
}

// Redeem returns the redemption that an account would get now, or the refusal. Before says that it has redeemed the
// coupon already.
func (c Coupon) Redeem(a billing.Account, before bool, books *catalog.Catalog, now time.Time) (Redemption, error) {
	currency, zone := c.Currency, books.Zone(a.Currency)
	if c.Product != "" {
		e := books.At(c.Product, now)
		currency, zone = e.Currency, e.Zone
	}
	refuse := func(r billing.Reason) (Redemption, error) {
		return Redemption{}, billing.Refuse(r.About(string(c.Code), string(a.Currency), string(currency)))
	}
	switch {
	case before:
		return refuse(billing.Because(ReasonAlreadyRedeemed, "the account has already redeemed the coupon %s", c.Code))
	case c.Status(now) == UsedUp:
		return refuse(billing.Because(ReasonUsedUp, "the coupon %s has no redemptions left", c.Code))
	case c.Status(now) == Expired:
		return refuse(billing.Because(ReasonExpired, "the coupon %s has expired", c.Code))
	case currency != "" && currency != a.Currency:
		return refuse(billing.Because(billing.OtherCurrency,
			"the coupon %s is for %s, but the account pays in %s", c.Code, currency, a.Currency).In("coupon"))
	}
	r := Redemption{Account: a.ID, Code: c.Code, Offer: c.Offer, RedeemedAt: now}
	if !c.IsCredit() {
		r.EndsAt = calendar.AddMonths(now, c.Months, zone).UTC()
	} else if c.Days > 0 {
		r.EndsAt = now.In(zone).AddDate(0, 0, c.Days).UTC()
	}
	return r, nil
}

// Discounts are an account's redemptions of percentages, oldest first. Those that have ended stay, so that a period or
// a renewal gets the same discount however late it is priced.
type Discounts []Redemption

// Running returns those that apply at a time.
func (d Discounts) Running(at time.Time) Discounts {
	return slices.DeleteFunc(slices.Clone(d), func(r Redemption) bool { return !r.IsRunning(at) })
}

// At returns an account's rates for a product at a time. The largest of its own discount and the coupons' applies.
func (d Discounts) At(t time.Time, product billing.ProductID, own billing.AccountRates) billing.AccountRates {
	for _, r := range d {
		if r.IsRunning(t) && (r.Product == "" || r.Product == product) && r.Percent.Cmp(own.Discount) > 0 {
			own.Discount = r.Percent
			own.Coupon = r.Code
		}
	}
	return own
}

// ForPeriod returns the rates of a product's period, which are those of its last instant.
func (d Discounts) ForPeriod(p calendar.Period, product billing.ProductID, own billing.AccountRates) billing.AccountRates {
	return d.At(p.End.Add(-billing.Precision), product, own)
}
