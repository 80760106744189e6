// Package coupon defines coupons, decides who can redeem one, and which discount applies when.
package coupon

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Limits on a coupon.
const (
	maxMonths      = 120
	maxDays        = 3660
	maxCodeLength  = 64
	maxRedemptions = 1_000_000_000
)

// Offer is what a coupon gives: either a percentage off for some months, or credit.
type Offer struct {
	Percent exact.Number
	Months  int
	Product billing.ProductID // Empty if the percentage is off every product.

	Credit   money.Amount
	Currency money.Currency
	Days     int // How long the credit lasts; zero for ever.
}

// IsCredit reports whether the offer is credit, and not a percentage.
func (o Offer) IsCredit() bool { return o.Credit != 0 }

// Summary describes the offer for the audit log.
func (o Offer) Summary() string {
	switch {
	case !o.IsCredit():
		return fmt.Sprintf("%s%% off %s for %d months", o.Percent, cmp.Or(o.Product, "every product"), o.Months)
	case o.Days > 0:
		return fmt.Sprintf("%s %s of credit for %d days", o.Credit, o.Currency, o.Days)
	}
	return fmt.Sprintf("%s %s of credit", o.Credit, o.Currency)
}

// Coupon is an offer that each account can redeem once, by its code. The offer never changes.
type Coupon struct {
	Code billing.CouponCode // As its creator wrote it.
	Offer
	ExpiresAt      time.Time // It can be redeemed until then; zero for ever.
	MaxRedemptions int64     // Zero for no limit.
	Redemptions    int64
	CreatedAt      time.Time
}

// Key returns the form in which codes are compared: in capitals, and with full-width letters as ordinary ones.
func Key(code billing.CouponCode) string {
	return strings.ToUpper(strings.ToLower(strings.TrimSpace(norm.NFKC.String(string(code)))))
}

// Status says whether a coupon can be redeemed.
type Status string

// The states of a coupon.
const (
	Active  Status = "active"
	Expired Status = "expired"
	UsedUp  Status = "used_up"
)

// Status returns the coupon's state at a time.
func (c Coupon) Status(now time.Time) Status {
	switch {
	case c.MaxRedemptions > 0 && c.Redemptions >= c.MaxRedemptions:
		return UsedUp
	case c.HasExpired(now):
		return Expired
	}
	return Active
}

// HasExpired reports whether the time to redeem the coupon is over.
func (c Coupon) HasExpired(now time.Time) bool {
	return !c.ExpiresAt.IsZero() && !now.Before(c.ExpiresAt)
}

var codePattern = regexp.MustCompile(`^[\pL\p{Nd}_-]+$`)

// Checked validates a new coupon, and returns it as it is stored.
func (c Coupon) Checked(books *catalog.Catalog, now time.Time) (Coupon, error) {
	c.ExpiresAt = c.ExpiresAt.UTC().Truncate(billing.Precision)
	c.Redemptions = 0
	c.CreatedAt = now
	switch {
	case c.Code == "":
		return c, billing.Invalidf("code", "is missing")
	case len([]rune(c.Code)) > maxCodeLength || !codePattern.MatchString(string(c.Code)):
		return c, billing.Invalidf("code", "can have up to %d letters, digits, hyphens and underscores", maxCodeLength)
	case c.HasExpired(now):
		return c, billing.Invalidf("expires_at", "must be after the current time, %s", now.Format(time.RFC3339))
	case c.MaxRedemptions < 0 || c.MaxRedemptions > maxRedemptions:
		return c, billing.Invalidf("max_redemptions", "must be from 1 to %d", maxRedemptions)
	case c.IsCredit():
		return c, c.checkCredit()
	}
	return c, c.checkPercentage(books, now)
}

func (o Offer) checkPercentage(books *catalog.Catalog, now time.Time) error {
	switch {
	case o.Percent.IsZero():
		return billing.Invalidf("percent", "must be greater than zero, unless the coupon gives credit")
	case o.Months < 1 || o.Months > maxMonths:
		return billing.Invalidf("months", "must be from 1 to %d", maxMonths)
	case o.Currency != "":
		return errOnlyForCredit("currency")
	case o.Days != 0:
		return errOnlyForCredit("days")
	}
	var errProduct error
	if o.Product != "" {
		_, errProduct = books.Choose(o.Product, now)
	}
	return cmp.Or(billing.CheckPercent("percent", o.Percent), errProduct)
}

func (o Offer) checkCredit() error {
	currency, err := money.ParseCurrency(string(o.Currency))
	switch {
	case !o.Percent.IsZero():
		return errNotForCredit("percent")
	case o.Months != 0:
		return errNotForCredit("months")
	case o.Product != "":
		return errNotForCredit("product")
	case err != nil || currency != o.Currency:
		return billing.Invalidf("currency", "must be a currency code like USD")
	case o.Days < 0 || o.Days > maxDays:
		return billing.Invalidf("days", "must be from 1 to %d", maxDays)
	}
	return billing.CheckPositive("credit", o.Credit)
}

func errOnlyForCredit(field string) error {
	return billing.Invalidf(field, "is only for a coupon that gives credit")
}

func errNotForCredit(field string) error {
	return billing.Invalidf(field, "is not for a coupon that gives credit")
}
