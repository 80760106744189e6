package bills

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"strings"

	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/db"
)

// A bill's working is stored as JSON in which each of these phrases is replaced by one byte: its place in the list,
// from 1. JSON has no such bytes, so text that was stored without them reads the same way. The list is part of the
// stored format, and must never change. Of two phrases that begin alike, the longer comes first.
var phrases = [31]string{
	`{"event":`,
	`,"phase":`,
	`"terms":{},`,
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

// abbreviated stores a value, or reads into a pointer, as JSON with its phrases replaced.
type abbreviated struct{ value any }

func (a abbreviated) Value() (driver.Value, error) {
	text, err := json.Marshal(a.value)
	return abbreviate.Replace(string(text)), err
}

func (a abbreviated) Scan(from any) error {
	text, ok := from.(string)
	if !ok {
		return fmt.Errorf("cannot read a %T as a bill's working", from)
	}
	return json.Unmarshal([]byte(expand.Replace(text)), a.value)
}

// storedStatement leaves out the period, which the bill's own row has.
type storedStatement struct {
	*rating.Statement
	Period calendar.Period `json:"period,omitzero"`
}

func insertWorking(tx *db.Tx, b *bill.Bill) error {
	return tx.Send(`INSERT INTO bill_workings (bill_id, basis, changes, statement) VALUES ($1, $2, $3, $4)`,
		b.ID, abbreviated{b.Basis}, abbreviated{b.Changes}, abbreviated{storedStatement{Statement: &b.Statement}})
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
