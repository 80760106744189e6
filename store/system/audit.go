package system

import (
	"context"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/audit"
	"meterbook/store/internal/txn"
)

// AuditPortalView records in the audit log that a staff member has opened an account's portal.
func (s *Service) AuditPortalView(ctx context.Context, account billing.AccountID) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return o.Audit("portal.view", account, "", "") })
}

// AuditFilter narrows the audit log.
type AuditFilter = audit.Filter

// Audit returns a page of the audit log.
func (s *Service) Audit(ctx context.Context, f AuditFilter, p billing.Paging) (billing.Page[billing.AuditEntry], error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Page[billing.AuditEntry], error) {
		f.Account = o.Scope(f.Account)
		return audit.List(o.Tx, f, p)
	})
}
