package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/coupons"
	"meterbook/store/internal/txn"
)

// CouponEntry is a code that someone has entered.
type CouponEntry struct {
	Code   billing.CouponCode
	Client string // A customer's network address, for throttling.
}

// How many unknown codes customers may try in each throttle window.
const (
	unknownCodesPerAccount = 10
	unknownCodesPerClient  = 30
)

// ThrottleCoupon keeps customers from guessing codes. Call it before the transaction that redeems one, which a refusal
// rolls back. Codes that exist do not count, so a page may preview a purchase as often as it likes.
func ThrottleCoupon(ctx context.Context, d *txn.DB, e CouponEntry) error {
	actor := txn.ActorOf(ctx)
	if e.Code == "" || !actor.IsCustomer() {
		return nil
	}
	limits := []txn.RateLimit{{Name: "coupon account " + string(actor.Account), Max: unknownCodesPerAccount}}
	if e.Client != "" {
		limits = append(limits, txn.RateLimit{Name: "coupon client " + e.Client, Max: unknownCodesPerClient})
	}
	if err := d.Throttle(ctx, limits...); err != nil {
		return err
	}
	return d.Transact(ctx, db.Write, func(o *txn.Op) error {
		if _, err := findCoupon(o, e.Code); err != nil {
			return err
		}
		return o.UncountAttempt(limits...)
	})
}

// findCoupon returns the coupon of a code that was entered in a form, and so is invalid input if there is none.
func findCoupon(o *txn.Op, code billing.CouponCode) (coupon.Coupon, error) {
	found, err := coupons.Get(o.Tx, code)
	if billing.CodeOf(err) == billing.NotFound {
		err = billing.Invalidf("code", "does not match any coupon")
	}
	return found, err
}

// Redeem redeems a coupon for an account, inside another operation's transaction.
func Redeem(o *txn.Op, account billing.AccountID, code billing.CouponCode) (coupon.Redemption, error) {
	return withCustomerResult(o, account, func(c *customer) (coupon.Redemption, error) { return c.redeem(code) })
}

// redeem gives the account a coupon's offer at once, so that an order in the same operation has it.
func (c *customer) redeem(code billing.CouponCode) (r coupon.Redemption, err error) {
	found, err := findCoupon(c.Op, code)
	if err != nil {
		return r, err
	}
	_, before, err := coupons.Redemption(c.Tx, c.account.ID, code)
	if err != nil {
		return r, err
	}
	if r, err = found.Redeem(c.account.Account, before, c.Catalog, c.Now); err != nil {
		return r, err
	}
	if err := coupons.InsertRedemption(c.Tx, r); err != nil {
		return r, err
	}
	if err := c.Audit("coupon.redeem", r.Account, string(r.Code), "%s", r.Summary()); err != nil {
		return r, err
	}
	if r.IsCredit() {
		_, err := c.grantCredit(r.Credit, r.EndsAt, string(r.Code))
		return r, err
	}
	c.account.Coupons = append(c.account.Coupons, r)
	return r, accounts.MarkContracts(c.Tx, r.Account)
}
