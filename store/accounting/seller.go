package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

const sellerSetting settings.Key[billing.Seller] = "seller"

// Seller returns the operator's details.
func (s *Service) Seller(ctx context.Context) (billing.Seller, error) {
	ctx = txn.ForAnyone(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Seller, error) { return sellerSetting.Get(o.Tx) })
}

// SetSeller changes the operator's details.
func (s *Service) SetSeller(ctx context.Context, seller billing.Seller) error {
	seller, err := seller.Checked()
	if err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if err := sellerSetting.Put(o.Tx, seller); err != nil {
			return err
		}
		if err := invoices.KeepFirstSeller(o.Tx, seller); err != nil {
			return err
		}
		return o.Audit("seller.change", "", seller.Name, "")
	})
}
