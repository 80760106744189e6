package bills

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/db"
)

// A bill's working is stored as JSON in which each of these phrases is replaced by one byte: its place in the list,
// from 1. Compact JSON has no such bytes, so what was stored without them reads the same way. The list is part of the
// stored format, and must never change. Of two phrases that begin alike, the longer comes first.
var phrases = [31]string{
	`{"event":`,
	`,"phase":`,
	`"terms":{"tax":"`,
	`"tax_rule":1,`,
	`"lines":[{"resource":"`,
	`"lines":[{"charge":"`,
	`"}},{"resource":"`,
	`"},{"charge":"`,
	`","charge":"`,
	`","by":"`,
	`","quantity":"`,
	`","amount":"`,
	`","working":{"plan":"`,
	`","readings":[{"meter":"`,
	`","value":"`,
	`","records":`,
	`,"series":["`,
	`","0","0","0","0`,
	`}],"slices":[{"tier":0,"quantity":"`,
	`"},{"tier":`,
	`,"quantity":"`,
	`","price":"`,
	`"}],"subtotal":"`,
	`","exact":"`,
	`","shares":[{"resource":"`,
	`}],"total":"`,
	`","resources":[{"id":"`,
	`","region":"`,
	`","plans":["`,
	`"],"records":{"`,
	`","`,
}

var abbreviate, expand = func() (*strings.Replacer, *strings.Replacer) {
	var there, back []string
	for i, phrase := range phrases {
		code := string(rune(i + 1))
		there = append(there, phrase, code)
		back = append(back, code, phrase)
	}
	return strings.NewReplacer(there...), strings.NewReplacer(back...)
}()

// abbreviated reads JSON with its phrases replaced into a pointer.
type abbreviated struct{ target any }

func (a abbreviated) Scan(from any) error {
	text, ok := from.(string)
	if !ok {
		return fmt.Errorf("cannot read a %T as a bill's working", from)
	}
	return json.Unmarshal([]byte(expand.Replace(text)), a.target)
}

// storedStatement leaves out the period, which the bill's own row has.
type storedStatement struct {
	*rating.Statement
	Period calendar.Period `json:"period,omitzero"`
}

// Details is what is stored of a bill besides its own row.
type Details struct {
	parts                     []rating.Part
	basis, changes, statement string
}

// DetailsOf encodes a bill's working, and divides it into parts. Previous is the statement before an adjustment.
func DetailsOf(b *bill.Bill, previous rating.Statement) (d Details, err error) {
	encode := func(value any) string {
		text, failure := json.Marshal(value)
		err = cmp.Or(err, failure)
		return abbreviate.Replace(string(text))
	}
	d = Details{b.Parts(previous), encode(b.Basis), encode(b.Changes), encode(storedStatement{Statement: &b.Statement})}
	return d, err
}

// Load returns the whole bill of a summary, with its lines and calculation.
func Load(tx *db.Tx, s bill.Summary) (bill.Bill, error) {
	columns := func(b *bill.Bill) []any {
		return []any{abbreviated{&b.Basis}, abbreviated{&b.Changes}, abbreviated{&b.Statement}}
	}
	b, _, err := db.One(tx, columns, `SELECT basis, changes, statement FROM bill_workings WHERE bill_id = $1`, s.ID)
	b.Summary = s
	if b.Statement.Period.Start.IsZero() {
		b.Statement.Period = s.Period
	}
	return b, err
}
