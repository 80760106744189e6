package movein

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/money"
	"meterbook/billing/usagefile/table"
)

// The limits of a file. It is stored in one transaction, for which other writers may have to wait.
const (
	MaxRows      = 20_000
	MaxMebibytes = 16
)

// Options resolve what a file leaves ambiguous.
type Options struct {
	Dates, Decimal, Encoding, Sheet string
	Timezone                        string // Of the times that name none; empty for the price book's.
	IgnoreUnknown                   bool   // Pass over unknown columns, which are otherwise problems.
}

// File is a spreadsheet's rows, merged into one record for each account, resource and subscription.
type File struct {
	rows     int
	notes    []table.Note
	problems Problems
	columns  []column // Those that it has.
	accounts []*record
	records  map[Key]*record
}

// Read reads a spreadsheet. It fails only if the file cannot be read as a whole: Plan reports the problems of rows.
func Read(file io.ReaderAt, size int64, books *catalog.Catalog, o Options) (*File, error) {
	if size > MaxMebibytes<<20 {
		return nil, billing.Invalidf("", "the file is larger than %d MiB; split it", MaxMebibytes)
	}
	var zone *time.Location
	if o.Timezone != "" {
		var err error
		if zone, err = calendar.ParseZone(o.Timezone); err != nil {
			return nil, billing.Invalidf("timezone", "is invalid: %v", err)
		}
	}
	t, err := table.Open(file, size, tableColumns(), table.Options{
		Dates: o.Dates, Decimal: o.Decimal, Encoding: o.Encoding, Sheet: o.Sheet, MaxRows: MaxRows,
	})
	if err != nil {
		return nil, err
	}
	f := &File{notes: t.Notes, records: map[Key]*record{}}
	f.columns = slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return !t.Has(c.name) })
	if !o.IgnoreUnknown {
		for _, title := range t.Unread() {
			f.problems.add(position{place: "header"}, "", "%s", describeUnknown(title))
		}
	}
	for row, err := range t.Rows() {
		if err != nil {
			return nil, err
		}
		f.rows++
		f.addRow(row, func(c column) *time.Location { return cmp.Or(zone, zoneOf(books, row, c)) })
	}
	return f, nil
}

// zoneOf returns the zone of a row's product, or for an account's column that of its currency.
func zoneOf(books *catalog.Catalog, row table.Row, c column) *time.Location {
	if e := books.Latest(billing.ProductID(row.Values["product"])); e != nil && c.of != AccountKind {
		return e.Zone
	}
	return books.Zone(money.Currency(strings.ToUpper(row.Values["currency"])))
}

// addRow divides a row's cells among its account, its resource and its subscription.
func (f *File) addRow(row table.Row, zone func(column) *time.Location) {
	at := position{f.rows, row.Place}
	if row.Err != nil && len(row.Faults) == 0 {
		f.problems.add(at, "", "%v", row.Err)
		return
	}
	cells := map[string]cell{}
	has := map[Kind]bool{}
	for _, c := range f.columns {
		if err := row.Faults[c.name]; err != nil {
			f.problems.add(at, c.name, "%v", err)
			cells[c.name] = cell{position: at, unreadable: true}
		} else if text := normalize(c, row.Values[c.name], zone); text != "" {
			cells[c.name] = cell{position: at, text: text, unit: row.Units[c.name]}
		} else {
			continue
		}
		has[c.of] = true
	}
	if !f.hasID(at, cells, AccountKind) {
		return
	}
	id := billing.AccountID(cells["account"].text)
	account := f.merge(nil, Key{id, AccountKind, string(id)}, at, cells)
	if has[ResourceKind] && f.hasID(at, cells, ResourceKind) {
		f.merge(account, Key{id, ResourceKind, cells["resource"].text}, at, cells)
	}
	switch {
	case has[SubscriptionKind]:
		f.addSubscription(account, at, cells)
	case has[""] && !has[ResourceKind]:
		f.problems.add(at, "", "it has a product, plan or region, but neither a resource nor a subscription's expires_at")
	}
}

func (f *File) hasID(at position, cells map[string]cell, kind Kind) bool {
	c, given := cells[string(kind)]
	if !given {
		f.problems.add(at, string(kind), "is missing")
	}
	return c.text != ""
}

// addSubscription names a subscription that has no id after its account and product. A second such row could be the
// same subscription or another, so it is refused.
func (f *File) addSubscription(account *record, at position, cells map[string]cell) {
	key := Key{account.Account, SubscriptionKind, cells["subscription"].text}
	if key.ID == "" {
		key.ID = account.ID + "-" + cells["product"].text
		if first := f.records[key]; first != nil {
			f.problems.add(at, "subscription", "is missing, and %s has a subscription to the same product; "+
				"give both the same id if they are one, or each its own", first.place)
			return
		}
	}
	f.merge(account, key, at, cells)
}

// merge adds a row's cells to a record. Rows may repeat a value or leave it out, but not contradict it.
func (f *File) merge(account *record, key Key, at position, cells map[string]cell) *record {
	r := f.records[key]
	if r == nil {
		r = &record{Key: key, position: at, cells: map[string]cell{}}
		f.records[key] = r
		if account == nil {
			f.accounts = append(f.accounts, r)
		} else {
			account.holdings = append(account.holdings, r)
		}
	}
	for _, c := range f.columns {
		next, given := cells[c.name]
		if !given || !c.describes(key.Kind) || c.name == string(key.Kind) {
			continue
		}
		if first, known := r.cells[c.name]; !known {
			r.cells[c.name] = next
		} else if first.text != next.text && !first.unreadable && !next.unreadable {
			f.problems.add(at, c.name, "is %.60q, but %s has %.60q for the same %s", next.text, first.place, first.text, key.Kind)
		}
	}
	return r
}

// normalize spells a value in one way, so that saving a file again changes nothing. A value that means the same as an
// empty cell becomes empty.
func normalize(c column, text string, zone func(column) *time.Location) string {
	if text == "" {
		return ""
	}
	switch c.name {
	case "currency", "country":
		return strings.ToUpper(text)
	case "email", "renewal", "tax_category":
		return strings.ToLower(text)
	case "address":
		return strings.ReplaceAll(text, "\r\n", "\n")
	case "cash", "credit", "debt", "credit_limit", "discount", "payment_days", "trial":
		if text == "0" || text == "false" {
			return ""
		}
	}
	if c.holds == table.WallTime {
		return table.Instant(text, zone(c)).UTC().Truncate(billing.Precision).Format(time.RFC3339Nano)
	}
	return text
}
