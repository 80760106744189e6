package system

import (
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/store/db"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

func mappingsKey(product billing.ProductID) settings.Key[[]usagefile.Saved] {
	return settings.Key[[]usagefile.Saved]("import_mappings." + product)
}

// SavedMappings returns the mappings with which a product's usage files were imported in the console, latest first.
func (s *Service) SavedMappings(ctx context.Context, product billing.ProductID) ([]usagefile.Saved, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) ([]usagefile.Saved, error) {
		if _, err := o.Catalog.Choose(product, o.Now); err != nil {
			return nil, err
		}
		return mappingsKey(product).Get(o.Tx)
	})
}

// SaveMapping remembers a mapping, in place of any for the same columns.
func (s *Service) SaveMapping(ctx context.Context, product billing.ProductID, saved usagefile.Saved) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		all, err := mappingsKey(product).Get(o.Tx)
		if err != nil {
			return err
		}
		all = slices.DeleteFunc(all, func(other usagefile.Saved) bool { return slices.Equal(other.Columns, saved.Columns) })
		all = slices.Insert(all, 0, saved)
		return mappingsKey(product).Put(o.Tx, all[:min(len(all), usagefile.MaxSaved)])
	})
}
