package coupons

import (
	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/store/db"
)

var redemptionList = db.List[row[coupon.Redemption]]{
	Select: `SELECT ` + offerFields + `, r.seq, r.account_id, c.code, r.redeemed_at, r.ends_at
		FROM redemptions r JOIN coupons c ON c.code_key = r.code_key`,
	Columns: func(r *row[coupon.Redemption]) []any {
		v := &r.value
		return append(offerColumns(&v.Offer), &r.seq, &v.Account, &v.Code, &v.RedeemedAt, &v.EndsAt)
	},
	Order: []string{"r.seq"},
	Key:   row[coupon.Redemption].key,
}

// InsertRedemption adds a redemption, and counts it. Constraints refuse an account's second, and one over the limit.
func InsertRedemption(tx *db.Tx, r coupon.Redemption) error {
	key := coupon.Key(r.Code)
	if err := tx.Exec(`UPDATE coupons SET redemptions = redemptions + 1 WHERE code_key = $1`, key); err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO redemptions (account_id, code_key, redeemed_at, ends_at) VALUES ($1, $2, $3, $4)`,
		r.Account, key, r.RedeemedAt, r.EndsAt)
}

// Redemption returns an account's redemption of a coupon, if it has one.
func Redemption(tx *db.Tx, account billing.AccountID, code billing.CouponCode) (coupon.Redemption, bool, error) {
	r, found, err := db.One(tx, redemptionList.Columns,
		redemptionList.Select+` WHERE r.account_id = $1 AND r.code_key = $2`, account, coupon.Key(code))
	return r.value, found, err
}

// SaveEnd writes when a redemption ends.
func SaveEnd(tx *db.Tx, r coupon.Redemption) error {
	return tx.Exec(`UPDATE redemptions SET ends_at = $3 WHERE account_id = $1 AND code_key = $2`,
		r.Account, coupon.Key(r.Code), r.EndsAt)
}

// Discounts returns all of an account's redemptions of percentages.
func Discounts(tx *db.Tx, account billing.AccountID) (all coupon.Discounts, err error) {
	err = db.Each(tx, redemptionList.Columns, func(r row[coupon.Redemption]) error {
		all = append(all, r.value)
		return nil
	}, redemptionList.Select+` WHERE r.account_id = $1 AND c.credit = 0 ORDER BY r.seq`, account)
	return all, err
}

// OfAccount returns a page of an account's redemptions.
func OfAccount(tx *db.Tx, account billing.AccountID, p billing.Paging) (billing.Page[coupon.Redemption], error) {
	page, err := redemptionList.Page(tx, new(db.Where).And(`r.account_id = ?`, account), p)
	return values(page), err
}

// OfCoupon returns a page of a coupon's redemptions.
func OfCoupon(tx *db.Tx, code billing.CouponCode, p billing.Paging) (billing.Page[coupon.Redemption], error) {
	page, err := redemptionList.Page(tx, new(db.Where).And(`r.code_key = ?`, coupon.Key(code)), p)
	return values(page), err
}
