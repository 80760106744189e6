package settings

import (
	"math/rand/v2"
	"sync/atomic"

	"meterbook/billing/brand"
	"meterbook/store/db"
)

const brandKey Key[brand.Brand] = "brand"

// BrandCache keeps the brand, which every page needs, in memory. Instance.BrandStamp says whether it is current.
type BrandCache struct{ last atomic.Pointer[stampedBrand] }

type stampedBrand struct {
	brand brand.Brand
	stamp int64
}

// Get returns the brand that has a stamp. It is shared, and must not be changed.
func (c *BrandCache) Get(tx *db.Tx, stamp int64) (*brand.Brand, error) {
	if last := c.last.Load(); last != nil && last.stamp == stamp {
		return &last.brand, nil
	}
	b, err := brandKey.Get(tx)
	if err != nil {
		return nil, err
	}
	loaded := &stampedBrand{b, stamp}
	c.last.Store(loaded)
	return &loaded.brand, nil
}

// EditBrand stores what an edit makes of the brand. Its first write locks the row, so no concurrent edit is lost.
func EditBrand(tx *db.Tx, edit func(brand.Brand) (brand.Brand, error)) (b brand.Brand, err error) {
	if err := tx.Exec(`UPDATE instance SET brand_stamp = $1`, rand.Int64()); err != nil {
		return b, err
	}
	if b, err = brandKey.Get(tx); err != nil {
		return b, err
	}
	if b, err = edit(b); err != nil {
		return b, err
	}
	return b, brandKey.Put(tx, b)
}
