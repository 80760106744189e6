package billing

import "time"

// Action names a change to money, prices or access, like "account.top_up".
type Action string

// AuditEntry is one line of the audit log: who did what, and when.
type AuditEntry struct {
	ID      int64
	At      time.Time
	Actor   string
	Action  Action
	Account AccountID // Empty if it concerns no account.
	Subject string
	Detail  string
}
