package wire

import (
	"meterbook/billing/closure"
	"meterbook/billing/money"
)

// Closure is what closing, reopening, erasing or deleting an account did, or would do.
type Closure struct {
	Account      *Account           `json:"account,omitempty" doc:"Absent once it has been deleted."`
	Obstacles    []Reason           `json:"obstacles" nullable:"false" doc:"In a preview, the reasons that it would be refused for."`
	Settlement   *ClosingSettlement `json:"settlement,omitempty" doc:"How closing takes the balance to zero."`
	Records      *AccountRecords    `json:"records,omitempty" doc:"What erasure or deletion concerns."`
	FilesCleared bool               `json:"files_cleared,omitempty" doc:"The erased values have left the free space of the database's files too."`
}

// ClosingSettlement is an account's balance before closing, and what closing does with it.
type ClosingSettlement struct {
	Cash      money.Amount   `json:"cash"`
	Credit    money.Amount   `json:"credit" doc:"It is forfeited."`
	Rounding  money.Amount   `json:"rounding" doc:"What the last invoice's rounding adds to the cash."`
	Remainder money.Amount   `json:"remainder" doc:"The cash after that, which closing takes to zero."`
	Invoiced  []money.Amount `json:"invoiced" nullable:"false" doc:"The totals of the invoices that closing issues."`
}

// AccountRecords counts an account's records.
type AccountRecords struct {
	Users         int64 `json:"users"`
	SharedSignIns int64 `json:"shared_sign_ins" doc:"Those of the users who keep their sign-in for other accounts."`
	Resources     int64 `json:"resources"`
	Notices       int64 `json:"notices"`
	Channels      int64 `json:"channels"`
	Notes         int64 `json:"ledger_notes"`
	AuditEntries  int64 `json:"audit_entries"`
	Invoices      int64 `json:"invoices" doc:"They are kept as they were issued."`
}

// NewClosure converts the outcome of an action on an account.
func NewClosure(o closure.Outcome) Closure {
	c := Closure{Obstacles: []Reason{}, Records: (*AccountRecords)(o.Records), FilesCleared: o.FilesCleared}
	c.Obstacles = append(c.Obstacles, NewReasons(mapSlice(o.Obstacles, closure.Obstacle.Reason))...)
	if o.Account.ID != "" {
		c.Account = new(NewAccount(o.Account))
	}
	if s := o.Settlement; s != nil {
		c.Settlement = &ClosingSettlement{
			Cash: s.Cash, Credit: s.Credit, Rounding: s.Rounding, Remainder: s.Remainder(),
			Invoiced: append([]money.Amount{}, s.Invoiced...),
		}
	}
	return c
}
