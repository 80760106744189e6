package wallet

// OpeningBalance is the kind of entry that brings an account's cash, credit or debt over from another system. Its
// postings are those of a transfer or a grant, but no money has moved, and the journal books it against equity.
const OpeningBalance Kind = "opening_balance"
