package system

import (
	"context"
	"slices"

	"meterbook/billing"
	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

const businessKindKey settings.Key[operations.BusinessKind] = "business_kind"

// BusinessKind returns what was chosen in the setup checklist, if anything was.
func (s *Service) BusinessKind(ctx context.Context) (operations.BusinessKind, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (operations.BusinessKind, error) { return businessKindKey.Get(o.Tx) })
}

// SetBusinessKind chooses the steps of the setup checklist.
func (s *Service) SetBusinessKind(ctx context.Context, kind operations.BusinessKind) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if !slices.Contains(operations.BusinessKinds(), kind) {
			return billing.Invalidf("kind", "is not one of the choices")
		}
		return businessKindKey.Put(o.Tx, kind)
	})
}
