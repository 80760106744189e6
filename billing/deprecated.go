package billing

// Deed is one line of the audit log.
//
// Deprecated: use AuditEntry.
type Deed = AuditEntry

// Terms are an account's discount and tax rate.
//
// Deprecated: use AccountRates.
type Terms = AccountRates
