package usage

import (
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
)

// The one index that leads to an account's events starts with the period. So
// every query here names its periods, and the index is probed for each
// resource in each; a range of periods would read all accounts' events.

// MaxPeriods is how many periods one query can name.
const MaxPeriods = 32

// Search chooses among an account's events of one product.
type Search struct {
	Account  billing.AccountID
	Product  billing.ProductID
	Resource billing.ResourceID // Resource, Type and Owner are empty for all.
	Type     billing.EventType
	Owner    string // It only narrows the rows: the caller must compare each one's owner.
	Mentions string // Likewise narrows the rows to those with this text somewhere in their data.
	Span     calendar.Period
}

// inPeriods returns a table, and the conditions that choose the searched resources' events of some periods from it.
func (ev *Events) inPeriods(s Search, periods []time.Time) (table string, w *db.Where, err error) {
	ours := new(db.Where).And(`account_id = ? AND product = ?`, s.Account, s.Product).
		AndIf(s.Resource != "", `(id = ? OR former_id = ?)`, s.Resource, s.Resource)
	ours.And(`billable_until >= ?`, slices.MinFunc(periods, time.Time.Compare))
	resources, err := db.Values[int64](ev.tx, `SELECT seq FROM resources`+ours.String(), ours.Args...)
	if err != nil {
		return "", nil, err
	}
	return ev.index.WhereCells(resources, periods...)
}

func (s Search) narrow(w *db.Where) *db.Where {
	escaped := func(text string) string {
		quoted := gjson.AppendJSONString(nil, text)
		return string(quoted[1 : len(quoted)-1])
	}
	return w.And(`e.at >= ? AND e.at < ?`, s.Span.Start, s.Span.End).
		AndIf(s.Type != "", `e.type = ?`, s.Type).
		AndContains(`e.data`, escaped(s.Owner)).
		AndContains(`e.data`, escaped(s.Mentions))
}

// Position is an event's place in the order of time.
type Position struct {
	At  time.Time
	Seq billing.EventSeq
}

// Newest returns the positions of the latest events of some periods that come before a position.
func (ev *Events) Newest(s Search, periods []time.Time, before Position, limit int) ([]Position, error) {
	table, w, err := ev.inPeriods(s, periods)
	if err != nil {
		return nil, err
	}
	s.narrow(w).And(`(e.at, e.seq) < (?, ?)`, before.At, before.Seq)
	query := `SELECT e.at, e.seq FROM ` + table + ` e` + w.String() +
		w.Bind(` ORDER BY e.at DESC, e.seq DESC LIMIT ?`, limit)
	return db.All(ev.tx, func(k *Position) []any { return []any{&k.At, &k.Seq} }, query, w.Args...)
}

// Cells returns the cells of some periods that have events, in order.
func (ev *Events) Cells(s Search, periods []time.Time) ([]Cell, error) {
	table, w, err := ev.inPeriods(s, periods)
	if err != nil {
		return nil, err
	}
	return db.All(ev.tx, func(c *Cell) []any { return []any{&c.Period, &c.Resource} },
		`SELECT DISTINCT e.period_start, e.resource_seq FROM `+table+` e`+w.String()+` ORDER BY 1, 2`, w.Args...)
}

// Window selects the events that were stored after one and up to another, and had not been voided as of some void.
type Window struct {
	After, Through billing.EventSeq
	Void           int64
}

// EachInCell visits up to a limit of a cell's events, in the order that they were stored.
func (ev *Events) EachInCell(s Search, c Cell, in Window, limit int, visit func(billing.Record) error) error {
	table, w, err := ev.whereCell(c)
	if err != nil {
		return err
	}
	s.narrow(w).And(`e.seq > ? AND e.seq <= ? AND (e.void_id IS NULL OR e.void_id > ?)`, in.After, in.Through, in.Void)
	query := selectRecords(table) + w.String() + w.Bind(` ORDER BY e.seq LIMIT ?`, limit)
	return db.Each(ev.tx, recordColumns, visit, query, w.Args...)
}
