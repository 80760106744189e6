package contracts

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/store/accounting"
	"meterbook/store/internal/coupons"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/txn"
)

// RedeemCoupon redeems a coupon for an account. A customer's attempts are throttled.
func (s *Service) RedeemCoupon(
	ctx context.Context, account billing.AccountID, e accounting.CouponEntry, key txn.IdempotencyKey,
) (coupon.Redemption, error) {
	ctx = txn.ForCustomers(ctx)
	if e.Code == "" {
		return coupon.Redemption{}, billing.Invalidf("code", "is missing")
	}
	if err := accounting.ThrottleCoupon(ctx, s.db, e); err != nil {
		return coupon.Redemption{}, err
	}
	request := idempotency.New("redeem", idempotency.Fields{"account": account, "code": coupon.Key(e.Code)})
	return txn.Write(ctx, s.db, func(o *txn.Op) (coupon.Redemption, error) {
		code, err := txn.Idempotent(o, key, request, func() (billing.CouponCode, error) {
			r, err := accounting.Redeem(o, account, e.Code)
			return r.Code, err
		})
		if err != nil {
			return coupon.Redemption{}, err
		}
		return redemption(o, account, code)
	})
}

func redemption(o *txn.Op, account billing.AccountID, code billing.CouponCode) (coupon.Redemption, error) {
	r, found, err := coupons.Redemption(o.Tx, account, code)
	if !found {
		err = cmp.Or(err, billing.Missing("redemption", code))
	}
	return r, err
}

// EndRedemption stops an account's percentage now. Periods that have ended and terms that have been paid keep it, and
// the account cannot redeem the coupon again.
func (s *Service) EndRedemption(
	ctx context.Context, account billing.AccountID, code billing.CouponCode,
) (coupon.Redemption, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (r coupon.Redemption, err error) {
		if err := accounting.CatchUp(o, account); err != nil { // A renewal that was due still gets the percentage.
			return r, err
		}
		switch r, err = redemption(o, account, code); {
		case err != nil:
			return r, err
		case r.IsCredit():
			return r, billing.Invalidf("code", "gave credit, which cannot be taken back")
		case !r.EndsAt.After(o.Now):
			return r, nil
		}
		r.EndsAt = o.Now
		if err := coupons.SaveEnd(o.Tx, r); err != nil {
			return r, err
		}
		return r, o.Audit("coupon.remove", account, string(r.Code), "")
	})
}

// Redemptions returns a page of an account's redemptions.
func (s *Service) Redemptions(
	ctx context.Context, account billing.AccountID, p billing.Paging,
) (billing.Page[coupon.Redemption], error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[coupon.Redemption], error) {
		return coupons.OfAccount(o.Tx, account, p)
	})
}

// RunningCoupons returns the percentages that apply to an account now, oldest first.
func (s *Service) RunningCoupons(ctx context.Context, account billing.AccountID) (coupon.Discounts, error) {
	return txn.Read(txn.ForCustomers(ctx), s.db, func(o *txn.Op) (coupon.Discounts, error) {
		a, err := o.Account(account)
		return a.Coupons.Running(o.Now), err
	})
}
