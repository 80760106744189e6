package billing

import (
	"fmt"
	"strconv"
	"strings"
)

// Ids that the store assigns in sequence.
type (
	// BillID identifies a bill. It is written like B-000412.
	BillID int64
	// OrderID identifies an order. It is written like O-000031.
	OrderID int64
	// InvoiceID identifies an invoice. It is written like INV-000007. The numbers run from 1 without a gap, except
	// after a restore.
	InvoiceID int64
	// EntryID identifies a ledger entry.
	EntryID int64
	// GrantID identifies a grant of credit.
	GrantID int64
	// NoticeID identifies a notice.
	NoticeID int64
	// UserID identifies a user.
	UserID int64
	// EventSeq is an event's position in the order in which events were stored.
	EventSeq int64
)

func (id BillID) String() string  { return fmt.Sprintf("B-%06d", int64(id)) }
func (id OrderID) String() string { return fmt.Sprintf("O-%06d", int64(id)) }

func (id InvoiceID) String() string { return fmt.Sprintf("INV-%06d", int64(id)) }

// ParseSerial reads an id that is written with a prefix, like B-000412. It returns 0, which matches nothing, for
// any other text.
func ParseSerial[T interface {
	~int64
	fmt.Stringer
}](text string) T {
	_, digits, _ := strings.Cut(text, "-")
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || T(n).String() != text {
		return 0
	}
	return T(n)
}
