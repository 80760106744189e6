package wallet

// The kinds of entry that bring an account's cash, credit or debt over from another system, and that take such cash or
// credit back. They have the postings of a transfer or a grant, but no money moves, and the journal books them to equity.
const (
	OpeningBalance  Kind = "opening_balance"
	OpeningReversed Kind = "opening_balance_reversed"
)
