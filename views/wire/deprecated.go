package wire

import "meterbook/billing"

// Deed is one entry of the audit log.
//
// Deprecated: use AuditEntry.
type Deed = AuditEntry

// NewDeed converts an entry of the audit log.
//
// Deprecated: use NewAuditEntry.
func NewDeed(e billing.AuditEntry) AuditEntry { return NewAuditEntry(e) }
