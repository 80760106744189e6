package billing

import (
	"fmt"
	"strconv"
	"strings"
)

// Numbers that the store assigns.
type (
	// BillID is written like B-000412.
	BillID int64
	// OrderID is written like O-000031.
	OrderID int64
	// InvoiceID is written like INV-000007. They run from 1 without a gap, but for a restore.
	InvoiceID int64
	// EntryID numbers the entries of the ledger.
	EntryID int64
	// GrantID numbers the grants of credit.
	GrantID int64
	// NoticeID numbers the notices.
	NoticeID int64
	// UserID numbers the people who sign in.
	UserID int64
	// EventSeq is the order in which events were stored.
	EventSeq int64
)

func (id BillID) String() string  { return fmt.Sprintf("B-%06d", int64(id)) }
func (id OrderID) String() string { return fmt.Sprintf("O-%06d", int64(id)) }

func (id InvoiceID) String() string { return fmt.Sprintf("INV-%06d", int64(id)) }

// ParseSerial reads an id that is written with a prefix. Text that is not one gives 0,
// which names nothing.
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
