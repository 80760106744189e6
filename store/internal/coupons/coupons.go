// Package coupons stores the coupons and their redemptions. A code is found in any letter case.
package coupons

import (
	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/store/db"
)

// row is a coupon or a redemption, with its position in a list.
type row[T any] struct {
	seq   int64
	value T
}

func (r row[T]) key() []int64 { return []int64{r.seq} }

func values[T any](page billing.Page[row[T]]) billing.Page[T] {
	return billing.MapPage(page, func(r row[T]) T { return r.value })
}

const offerFields = `c.percent, c.months, c.product, c.credit, c.currency, c.days`

func offerColumns(o *coupon.Offer) []any {
	return []any{&o.Percent, &o.Months, &o.Product, &o.Credit, &o.Currency, &o.Days}
}

var couponList = db.List[row[coupon.Coupon]]{
	Select: `SELECT ` + offerFields + `, c.seq, c.code, c.expires_at, c.max_redemptions, c.redemptions, c.created_at
		FROM coupons c`,
	Columns: func(r *row[coupon.Coupon]) []any {
		c := &r.value
		return append(offerColumns(&c.Offer), &r.seq, &c.Code, &c.ExpiresAt, &c.MaxRedemptions, &c.Redemptions, &c.CreatedAt)
	},
	Order: []string{"c.seq"},
	Key:   row[coupon.Coupon].key,
}

// Insert adds a coupon, and reports whether its code was free.
func Insert(tx *db.Tx, c coupon.Coupon) (bool, error) {
	return tx.Changed(`INSERT INTO coupons
		(code_key, code, percent, months, product, credit, currency, days, expires_at, max_redemptions, redemptions,
		created_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, 0, $11) ON CONFLICT DO NOTHING`,
		coupon.Key(c.Code), c.Code, c.Percent, c.Months, c.Product, c.Credit, c.Currency, c.Days, c.ExpiresAt,
		db.Null(c.MaxRedemptions), c.CreatedAt)
}

// Get returns a coupon. In a write it also locks it, so that its redemptions are counted one at a time. Whoever needs
// an account's lock too takes that first.
func Get(tx *db.Tx, code billing.CouponCode) (coupon.Coupon, error) {
	r, found, err := db.One(tx, couponList.Columns, couponList.Select+` WHERE code_key = $1`+tx.Locking(), coupon.Key(code))
	if err == nil && !found {
		err = billing.Missing("coupon", code)
	}
	return r.value, err
}

// SaveExpiry writes until when a coupon can be redeemed.
func SaveExpiry(tx *db.Tx, c coupon.Coupon) error {
	return tx.Exec(`UPDATE coupons SET expires_at = $2 WHERE code_key = $1`, coupon.Key(c.Code), c.ExpiresAt)
}

// List returns a page of the coupons whose codes contain a text.
func List(tx *db.Tx, search string, p billing.Paging) (billing.Page[coupon.Coupon], error) {
	page, err := couponList.Page(tx, new(db.Where).AndContains(`code_key`, coupon.Key(billing.CouponCode(search))), p)
	return values(page), err
}
