package system

import (
	"context"

	"meterbook/billing/brand"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

// Brand returns the operator's logo, colour and links. It reads them from the database only after they have changed.
func (s *Service) Brand(ctx context.Context) (brand.Brand, error) {
	status, err := s.Status(ctx)
	if err != nil {
		return brand.Brand{}, err
	}
	return *status.Brand, nil
}

// EditBrand changes the brand, and returns it. A logo must come from brand.NewLogo.
func (s *Service) EditBrand(ctx context.Context, edit func(*brand.Brand)) (brand.Brand, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (brand.Brand, error) {
		edited, err := settings.EditBrand(o.Tx, func(b brand.Brand) (brand.Brand, error) {
			edit(&b)
			return b.Checked()
		})
		if err != nil {
			return edited, err
		}
		return edited, o.Audit("brand.change", "", "", "%s", edited.Summary())
	})
}
