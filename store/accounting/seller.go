package accounting

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/store/db"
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
func (s *Service) SetSeller(ctx context.Context, seller billing.Seller) (err error) {
	if seller.Email != "" {
		seller.Email, err = billing.ParseEmail("email", string(seller.Email))
	}
	if err := cmp.Or(billing.CheckName("name", seller.Name), err, billing.CheckText("address", seller.Address),
		billing.CheckText("tax_id", seller.TaxID), billing.CheckText("transfer", seller.Transfer)); err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if err := sellerSetting.Put(o.Tx, seller); err != nil {
			return err
		}
		return o.Audit("seller.change", "", seller.Name, "")
	})
}

func parties(o *txn.Op, a billing.Account) (invoice.Parties, error) {
	seller, err := sellerSetting.Get(o.Tx)
	return invoice.Between(seller, a), err
}
