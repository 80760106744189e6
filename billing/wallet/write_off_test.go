package wallet

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/money"
)

func TestARefundUndoesOnlyTheWriteOffsThatCameAfterItsCharge(t *testing.T) {
	writeOff := func(id billing.EntryID, amount, reversed money.Amount) Original {
		return Original{Entry: Entry{ID: id, Postings: Postings{Promotions: -amount * money.Unit}}, Reversed: reversed * money.Unit}
	}
	charge := func(id billing.EntryID, cash money.Amount) Entry {
		return Entry{ID: id, Postings: Postings{Cash: -cash * money.Unit}}
	}
	writeOffs := []Original{writeOff(10, 40, 0), writeOff(20, 30, 5)}
	for name, c := range map[string]struct {
		charges []Entry
		want    string
	}{
		"before both":             {[]Entry{charge(1, 100)}, "[{20 25} {10 25}]"},
		"between them":            {[]Entry{charge(11, 100)}, "[{20 25}]"},
		"after both":              {[]Entry{charge(21, 100)}, "[]"},
		"partly after":            {[]Entry{charge(1, 100), charge(21, 30)}, "[{20 20}]"},
		"after an earlier refund": {[]Entry{charge(1, 100), charge(21, -10), charge(22, 45)}, "[{20 5}]"},
	} {
		if got := fmt.Sprint(Withholding(50*money.Unit, c.charges, writeOffs)); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
