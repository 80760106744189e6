package usagefile

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/usagefile/internal/notation"
)

// The ids that are made here are stored, and decide whether a row has been billed. Any change to them would bill
// every file that is imported again a second time.

// fingerprint is a hash of what identifies a row. With the most rows, one file in 10^15 has a collision.
type fingerprint [12]byte

func fingerprintOf(texts ...string) fingerprint {
	all := make([]byte, 0, 512)
	for _, text := range texts {
		all = append(binary.AppendUvarint(all, uint64(len(text))), text...)
	}
	digest := sha256.Sum256(all)
	return fingerprint(digest[:])
}

// id returns the id of the nth row with this content, counting from 1.
func (f fingerprint) id(n int32) billing.EventID {
	id := "row-" + hex.EncodeToString(f[:])
	if n > 1 {
		id += "-" + strconv.Itoa(int(n))
	}
	return billing.EventID(id)
}

type contentColumn struct {
	name   string
	column int
}

// contentColumns returns the columns that are a row's content, in an order that does not depend on the file's. They
// are all but its number, so that a change of the mapping does not make a row a new one.
func contentColumns(titles []string) (all []contentColumn) {
	for i, title := range titles {
		if !isRowNumber(i, title) {
			all = append(all, contentColumn{notation.Fold(title), i})
		}
	}
	slices.SortStableFunc(all, func(a, b contentColumn) int { return cmp.Compare(a.name, b.name) })
	return all
}

// identify gives an id to a row that has no column for one: its key, or else its content.
func (r *row) identify(e *entry) {
	switch {
	case r.at.id >= 0:
		e.format9 = r.format9Identity(Identity{e.event.Source, e.event.ID})
	case r.survey == nil:
		e.event.ID = "-" // The first pass does not compare rows.
	case len(r.keys) > 0:
		e.event.ID = r.keyID()
	default:
		// One file can be read for several subjects or types.
		texts := append(make([]string, 0, 2+2*len(r.content)), string(e.event.Subject), string(e.event.Type))
		for _, c := range r.content {
			if text := r.plainCell(c.column); text != "" {
				texts = append(texts, c.name, text)
			}
		}
		e.content = new(fingerprintOf(texts...))
		e.event.ID = e.content.id(1)
	}
}

// format9Identity returns the row's identity without number formats, and with a source like NULL taken for a name. It
// is zero if that makes no difference.
func (r *row) format9Identity(own Identity) Identity {
	id, _ := r.At(r.at.id).Value() // A cell with an error has failed the row.
	source, _ := r.At(r.at.source).Value()
	if old := (Identity{cmp.Or(billing.Source(source), own.Source), billing.EventID(id)}); old != own {
		return old
	}
	return Identity{}
}

var keyEscapes = strings.NewReplacer(`\`, `\\`, "|", `\|`)

// keyID returns the value of a single key as it is, so that it matches the id of an event that was sent over the API.
// Several are joined by bars, or hashed if that makes no valid id.
func (r *row) keyID() billing.EventID {
	var values []string
	for _, column := range r.keys {
		text := r.text(column)
		if text != "" && (len(r.keys) > 1 || r.plain[column] != "") {
			text = keyEscapes.Replace(r.plainCell(column))
		}
		if notation.LostDigits(r.text(column)) {
			r.identifier(column, "")
		}
		values = append(values, text)
	}
	id := billing.EventID(strings.Join(values, "|"))
	switch {
	case len(id) < len(values):
		r.Err = cmp.Or(r.Err, refusef("its key is empty: it has no %s", strings.Join(r.Key, ", ")))
	case billing.CheckName("id", id) != nil:
		return fingerprintOf(values...).id(1)
	}
	return id
}

// plainCell returns a cell in one spelling, so that saving a file in another program keeps its rows' identities.
func (r *row) plainCell(column int) string {
	if r.plain[column] != "" {
		return r.plain[column]
	}
	text, _ := r.At(column).Shown() // A cell with an error counts as empty.
	return plainSpelling(text)
}

func plainSpelling(text string) string {
	whole, fraction, isDecimal := strings.Cut(text, ".")
	switch {
	case isDecimal && notation.AllDigits(whole) && notation.AllDigits(fraction):
		return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	case notation.IsNoValue(text):
		return ""
	case strings.EqualFold(text, "true") || strings.EqualFold(text, "false"):
		return strings.ToLower(text)
	case len(text) >= 8 && (text[4] == '-' || text[4] == '/') && notation.AllDigits(text[:4]):
		if s, err := notation.ReadTimestamp(text); err == nil {
			if s.Day.IsZero() {
				s.Day, _ = time.Parse(time.DateOnly, s.Dates.ByStyle[0]) // With the year first, every order agrees.
			}
			return s.String()
		}
	}
	return strings.ReplaceAll(text, "\r\n", "\n")
}
