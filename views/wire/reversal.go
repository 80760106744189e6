package wire

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// Reversal is the ledger entry that takes back an earlier one, or its preview.
type Reversal struct {
	Entry
	Reverses billing.EntryID `json:"reverses"`
	Reversed money.Amount    `json:"reversed" doc:"How much of that entry it takes back."`
	Expired  money.Amount    `json:"expired" doc:"The part that was expired credit, and so does not move the balance."`
	Left     money.Amount    `json:"left" doc:"How much of that entry can still be reversed."`
}

// NewReversal converts a reversal.
func NewReversal(r wallet.Reversed) Reversal {
	return Reversal{
		Entry: NewEntry(r.Entry), Reverses: r.Original.ID, Reversed: r.Amount, Expired: r.Expired(),
		Left: r.Original.Left() - r.Amount,
	}
}
