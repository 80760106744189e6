package txn

import (
	"fmt"

	"meterbook/billing"
	"meterbook/store/internal/audit"
)

// Audit records a change to money, prices or access, in the transaction that makes it.
func (o *Op) Audit(action billing.Action, account billing.AccountID, subject, format string, args ...any) error {
	e := billing.AuditEntry{
		At: o.Now, Actor: o.Actor.Name, Action: action, Account: account, Subject: subject,
		Detail: fmt.Sprintf(format, args...),
	}
	if o.heldAudit != nil {
		*o.heldAudit = append(*o.heldAudit, e)
		return nil
	}
	return audit.Append(o.Tx, e)
}

// AuditTogether runs work that makes many audit entries, and then stores them in a few statements. The work must not
// read the log, nor roll back to a savepoint.
func (o *Op) AuditTogether(work func() error) error {
	var held []billing.AuditEntry
	o.heldAudit = &held
	err := work()
	o.heldAudit = nil
	if err != nil {
		return err
	}
	return audit.AppendAll(o.Tx, held)
}
