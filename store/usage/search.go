package usage

import (
	"strconv"
	"strings"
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
	Resource billing.ResourceID // This and the next two are empty for all.
	Type     billing.EventType
	Owner    string // It only narrows the rows: the caller must compare each one's owner.
	Span     calendar.Period
}

func (s Search) inPeriods(periods []time.Time) *db.Where {
	w := new(db.Where).And(`e.period_start IN (?`+strings.Repeat(", ?", len(periods)-1)+`)`, arguments(periods)...)
	const ours = `e.resource_seq IN (SELECT seq FROM resources WHERE account_id = ? AND product = ?`
	return w.AndIf(s.Resource == "", ours+`)`, s.Account, s.Product).AndIf(s.Resource != "", ours+` AND id = ?)`, s.Account, s.Product, s.Resource)
}

func arguments(periods []time.Time) []any {
	args := make([]any, len(periods))
	for i, start := range periods {
		args[i] = start
	}
	return args
}

func (s Search) narrow(w *db.Where) *db.Where {
	quoted := string(gjson.AppendJSONString(nil, s.Owner))
	pattern := "%" + strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`).Replace(quoted[1:len(quoted)-1]) + "%"
	return w.And(`e.at >= ? AND e.at < ?`, s.Span.Start, s.Span.End).
		AndIf(s.Type != "", `e.type = ?`, s.Type).
		AndIf(s.Owner != "", `e.data LIKE ? ESCAPE '\'`, pattern)
}

// Key is an event's place in the order of time.
type Key struct {
	At  time.Time
	Seq billing.EventSeq
}

// Newest returns the latest events of some periods that come before a key.
func Newest(tx *db.Tx, s Search, periods []time.Time, before Key, limit int) ([]Key, error) {
	w := s.narrow(s.inPeriods(periods)).And(`(e.at, e.seq) < (?, ?)`, before.At, before.Seq)
	query := `SELECT e.at, e.seq FROM events e` + w.String() + ` ORDER BY e.at DESC, e.seq DESC` + limited(w, limit)
	return db.All(tx, func(k *Key) []any { return []any{&k.At, &k.Seq} }, query, w.Args...)
}

// CountUpTo counts the events of a period, but no further than a limit.
func CountUpTo(tx *db.Tx, s Search, period time.Time, limit int) (int, error) {
	w := s.inPeriods([]time.Time{period})
	query := `SELECT COUNT(*) FROM (SELECT 1 FROM events e` + w.String() + limited(w, limit) + `) AS found`
	return db.Value[int](tx, query, w.Args...)
}

func limited(w *db.Where, limit int) string {
	w.Args = append(w.Args, limit)
	return " LIMIT $" + strconv.Itoa(len(w.Args))
}

// Cell is a resource's events of one period.
type Cell struct {
	Period   time.Time
	Resource int64
}

// Cells returns those of some periods that are not empty, in order.
func Cells(tx *db.Tx, s Search, periods []time.Time) ([]Cell, error) {
	w := s.inPeriods(periods)
	return db.All(tx, func(c *Cell) []any { return []any{&c.Period, &c.Resource} },
		`SELECT DISTINCT e.period_start, e.resource_seq FROM events e`+w.String()+` ORDER BY 1, 2`, w.Args...)
}

// Window is the events that were stored after one and through another, and had not been voided by some void.
type Window struct {
	After, Through billing.EventSeq
	Void           int64
}

// EachInCell visits up to a limit of a cell's events, in the order that they were stored.
func EachInCell(tx *db.Tx, s Search, c Cell, in Window, limit int, visit func(billing.Record) error) error {
	w := s.narrow(new(db.Where).And(`e.period_start = ? AND e.resource_seq = ? AND e.seq > ? AND e.seq <= ? AND (e.void_id IS NULL OR e.void_id > ?)`,
		c.Period, c.Resource, in.After, in.Through, in.Void))
	query := records.Select + w.String() + ` ORDER BY e.seq` + limited(w, limit)
	return db.Each(tx, records.Columns, visit, query, w.Args...)
}
