package movein

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"meterbook/billing"
)

// Key names an account, or one of its resources or subscriptions.
type Key struct {
	Account billing.AccountID
	Kind    Kind
	ID      string
}

// Digests are short hashes of a record's values, by column. They show which cell of a later file differs, and keep no
// name or address. They are stored as JSON, so the columns' names are fixed.
type Digests map[string]string

// record is what all of a file's rows say about one key.
type record struct {
	Key
	position // Its first row.
	cells    map[string]cell
	holdings []*record // An account's resources and subscriptions.
}

// cell is a value that is not empty.
type cell struct {
	position
	text       string
	unit       string // A currency or per cent sign.
	unreadable bool   // That has been reported, and the text is empty.
}

func (r *record) digests() Digests {
	d := Digests{}
	for name, c := range r.cells {
		sum := sha256.Sum256([]byte(r.ID + "\x00" + c.text))
		d[name] = hex.EncodeToString(sum[:6])
	}
	return d
}

// at returns the row that has a column's value, or else the record's first.
func (r *record) at(column string) position {
	if c, given := r.cells[column]; given {
		return c.position
	}
	return r.position
}

// withoutZeros returns the key as it is once a spreadsheet has taken its id for a number.
func (k Key) withoutZeros() Key {
	if strings.Trim(k.ID, "0123456789") == "" {
		k.ID = strings.TrimLeft(k.ID, "0")
	}
	if k.Kind == AccountKind {
		k.Account = ""
	}
	return k
}

// withID returns the key with another id.
func (k Key) withID(id string) Key {
	k.ID = id
	if k.Kind == AccountKind {
		k.Account = billing.AccountID(id)
	}
	return k
}

// IDs returns the ids of the file's records of one kind.
func (f *File) IDs(kind Kind) (ids []string) {
	for key := range f.records {
		if key.Kind == kind {
			ids = append(ids, key.ID)
		}
	}
	return ids
}

// Growing returns the accounts that have a resource or a subscription in the file which has not been imported.
func (f *File) Growing(imported map[Key]Digests) (ids []billing.AccountID) {
	for _, account := range f.accounts {
		for _, r := range account.holdings {
			if imported[r.Key] == nil {
				ids = append(ids, account.Account)
				break
			}
		}
	}
	return ids
}
