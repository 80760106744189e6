package bills

import (
	"encoding/json"
	"testing"

	"meterbook/billing/bill"
	"meterbook/billing/rating"
)

// A working that has every phrase, and its stored form. Neither may change.
const (
	plainWorking = `{"terms":{"tax":"5"},"tax_rule":1,"lines":[{"resource":"p","charge":"a","by":"x","quantity":"2","amount":"3",` +
		`"working":{"plan":"payg","readings":[{"meter":"m","value":"2","records":1,"series":["1","1","0","0","0","0"]}],` +
		`"slices":[{"tier":0,"quantity":"1","price":"1"},{"tier":1,"quantity":"1","price":"2"}],"subtotal":"3","exact":"3"}},` +
		`{"resource":"q","charge":"a","quantity":"0","amount":"0"},{"charge":"b","quantity":"1","amount":"1",` +
		`"working":{"plan":"payg","readings":[{"meter":"m","value":"1"}],"subtotal":"1","exact":"1",` +
		`"shares":[{"resource":"p","plan":"payg","quantity":"1"}]}}],"total":"4",` +
		`"resources":[{"id":"p","region":"r","plans":["payg"],"records":{"e":1}}]}`
	storedWorking = "{\x035\"},\x04\x05p\x09a\x0ax\x0b2\x0c3\x0dpayg\x0em\x0f2\x101\x111\x1f1\x12\"]\x131\x161\x141\x151\x162\x173\x183" +
		"\x07q\x09a\x0b0\x0c0\x08b\x0b1\x0c1\x0dpayg\x0em\x0f1\x171\x181\x19p\x1fplan\":\"payg\x0b1\"}]}\x1a4" +
		"\x1bp\x1cr\x1dpayg\x1ee\":1}}]}"
)

func TestTheStoredFormOfAWorkingIsFixed(t *testing.T) {
	for stored, plain := range map[string]string{
		storedWorking:   plainWorking,
		plainWorking:    plainWorking,
		"\x017\x028}":   `{"event":7,"phase":8}`,
		"{\x06tax\"}]}": `{"lines":[{"charge":"tax"}]}`,
	} {
		if got := expand.Replace(stored); got != plain {
			t.Errorf("%q reads as\n%s, want\n%s", stored, got, plain)
		}
	}
	var b bill.Bill
	if err := json.Unmarshal([]byte(plainWorking), &b.Statement); err != nil {
		t.Fatal(err)
	}
	if d, err := DetailsOf(&b, rating.Statement{}); err != nil || d.statement != storedWorking {
		t.Errorf("it is stored as\n%q, want\n%q; %v", d.statement, storedWorking, err)
	}
}

func TestNamesThatLookLikePhrasesOrCodesComeBackUnchanged(t *testing.T) {
	const name = "\x01\x1f\",\"charge\":\"\\\x7fé"
	b := bill.Bill{Statement: rating.Statement{Lines: []rating.Line{{Resource: name, Charge: "a"}}}}
	d, err := DetailsOf(&b, rating.Statement{})
	if err != nil {
		t.Fatal(err)
	}
	var read rating.Statement
	if err := (abbreviated{&read}).Scan(d.statement); err != nil || read.Lines[0].Resource != name {
		t.Errorf("read %+v; %v", read.Lines, err)
	}
}
