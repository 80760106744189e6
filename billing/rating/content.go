package rating

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
)

// Content is a hash of an event's values, for detecting duplicates. "7" equals 7, an omitted field equals its
// default, and the order of fields does not matter.
type Content [16]byte

// ContentOf hashes an event's type, subject, time and data. Its source and id are left out.
func ContentOf(b *book.Book, e billing.Event) Content {
	var text []byte
	add := func(s string) { text = append(binary.AppendUvarint(text, uint64(len(s))), s...) }
	add(string(e.Type))
	add(string(e.Subject))
	add(strconv.FormatInt(e.Time.UnixMicro(), 10))

	var declared book.Fields
	if kind := b.Event(e.Type); kind != nil {
		if values, err := kind.Fields.Resolve("", e.Data); err == nil {
			declared = kind.Fields
			for _, v := range values {
				add(v.String())
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(e.Data)) {
		if declared.Index(name) >= 0 {
			continue
		}
		add(name)
		if name != billing.FieldStarted {
			add(canonical(e.Data[name], 0))
		} else if t, err := started(b, e.Data); err == nil {
			add(formatTime(t))
		} else {
			add(e.Data[name].Text)
		}
	}
	sum := sha256.Sum256(text)
	return Content(sum[:16])
}

// maxCompared is the depth beyond which nested values are compared as text.
const maxCompared = 8

// canonical writes a value so that equal values give the same text.
func canonical(d billing.Datum, depth int) string {
	if n, err := exact.Parse(d.Text); err == nil {
		return n.String()
	}
	value := gjson.Parse(d.Text)
	if !d.IsJSON || value.Type != gjson.JSON || depth == maxCompared {
		return d.Text
	}
	var parts []string
	for key, item := range value.ForEach {
		inner := billing.Datum{Text: item.Raw, IsJSON: true}
		if item.Type == gjson.String {
			inner = billing.Datum{Text: item.Str}
		}
		parts = append(parts, strconv.Quote(key.String())+strconv.Quote(canonical(inner, depth+1)))
	}
	slices.Sort(parts)
	return d.Text[:1] + strings.Join(parts, "")
}

// Repeats reports whether an event is a true duplicate of a stored one with the same source and id. If either was
// sent without a time, the times are not compared.
func Repeats(b *book.Book, stored billing.Record, e billing.Event) bool {
	if stored.TimeByClock || e.Time.IsZero() {
		stored.Time = e.Time
	}
	return ContentOf(b, stored.Event) == ContentOf(b, e)
}
