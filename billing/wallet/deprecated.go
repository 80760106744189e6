package wallet

// Cover is credit that paid a debt left by a refund or a chargeback.
//
// Deprecated: use ReversalCredit.
type Cover = ReversalCredit

// TakeCover returns how much of OwedToBank credit has paid since the last call.
//
// Deprecated: use TakeReversalCredit.
func (w *Wallet) TakeCover() ReversalCredit { return w.TakeReversalCredit() }
