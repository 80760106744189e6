package usage

import (
	"encoding/binary"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// A resource's events lie scattered among the others', so reading them takes a page for each.
// Reading many resources' events together, in the order of their arrival, takes far fewer.

// Limits on what is held at once. Fewer resources are read together if theirs are more.
const (
	maxPrefetchEvents = 150_000
	maxPrefetchBytes  = 8 << 20
)

// prefetch reads the cells of one period ahead, for the resources that are expected to be asked for.
type prefetch struct {
	period   time.Time
	expected []int64 // Those that have not been read yet, in order.
	atOnce   int     // How many of them are read together.
	read     map[int64]packedEvents
}

// Prefetch makes it quicker to rate one period of many accounts, in the order of their ids. It is for a transaction
// that only reads. PostgreSQL gains nothing by it.
func (ev *Events) Prefetch(accounts []billing.AccountID, product billing.ProductID, period time.Time) error {
	if ev.tx.IndexesEvents() {
		return nil
	}
	w := new(db.Where).And(db.In(ev.tx, "account_id", accounts)).
		And(`product = ? AND billable_until >= ?`, product, period)
	resources, err := db.Values[int64](ev.tx, `SELECT seq FROM resources`+w.String()+` ORDER BY account_id, seq`, w.Args...)
	ev.ahead = prefetch{period: period, expected: resources, atOnce: len(resources)}
	return err
}

// takePrefetched returns a cell's events if it is expected, and frees them. It may read the next ones with it.
func (ev *Events) takePrefetched(c Cell) (events packedEvents, found bool, err error) {
	p := &ev.ahead
	if !c.Period.Equal(p.period) {
		return nil, false, nil
	}
	if _, found := p.read[c.Resource]; !found {
		if err := ev.readAhead(c.Resource); err != nil {
			return nil, false, err
		}
	}
	events, found = p.read[c.Resource]
	delete(p.read, c.Resource)
	return events, found, nil
}

// readAhead reads the events of the expected resources from one on, halving their number until they fit.
func (ev *Events) readAhead(first int64) (err error) {
	p := &ev.ahead
	i := slices.Index(p.expected, first)
	for ; i >= 0 && p.atOnce > 1; p.atOnce /= 2 {
		end := min(i+p.atOnce, len(p.expected))
		if p.read, err = ev.readTogether(p.expected[i:end], p.period); p.read != nil || err != nil {
			p.expected = p.expected[end:]
			return err
		}
	}
	return nil
}

// readTogether returns each of some resources' events of a period, or nil if they are beyond the limits.
func (ev *Events) readTogether(resources []int64, period time.Time) (map[int64]packedEvents, error) {
	seqs, err := ev.index.ListCells(resources, period, maxPrefetchEvents+1)
	if err != nil || len(seqs) > maxPrefetchEvents {
		return nil, err
	}
	byResource := make(map[int64]packedEvents, len(resources))
	for _, resource := range resources {
		byResource[resource] = nil
	}
	bytes := 0
	type row struct {
		rawEvent
		resource int64
	}
	columns := func(r *row) []any { return append(rawEventColumns(&r.rawEvent), &r.resource) }
	err = db.Each(ev.tx, columns, func(e row) error {
		bytes += len(e.kind) + len(e.data)
		if bytes > maxPrefetchBytes {
			return db.ErrStop
		}
		packed := byResource[e.resource]
		if packed == nil {
			packed = make(packedEvents, 0, len(seqs)*typicalPackedBytes/len(resources))
		}
		byResource[e.resource] = packed.append(e.rawEvent)
		return nil
	}, `SELECT `+rawEventFields+`, e.resource_seq
		FROM json_each($1) listed CROSS JOIN events e ON e.seq = listed.value ORDER BY listed.rowid`, db.JSON(seqs))
	if err != nil || bytes > maxPrefetchBytes {
		return nil, err
	}
	return byResource, nil
}

// packedEvents is a cell's events in less than half the memory that their structs would take: for each, its numbers
// and the lengths of its texts as varints, and then those texts.
type packedEvents []byte

// typicalPackedBytes is the size of an event with two or three fields.
const typicalPackedBytes = 60

func (p packedEvents) append(e rawEvent) packedEvents {
	for _, n := range [...]int64{e.seq, e.void, e.atMicros, e.earlyBy, int64(len(e.kind)), int64(len(e.data))} {
		p = binary.AppendVarint(p, n)
	}
	return append(append(p, e.kind...), e.data...)
}

func (p packedEvents) each(visit func(rawEvent) error) error {
	texts := string(p)
	at := 0
	number := func() int64 {
		n, size := binary.Varint(p[at:])
		at += size
		return n
	}
	text := func(size int64) string {
		at += int(size)
		return texts[at-int(size) : at]
	}
	for at < len(p) {
		e := rawEvent{seq: number(), void: number(), atMicros: number(), earlyBy: number()}
		kindSize, dataSize := number(), number()
		e.kind, e.data = text(kindSize), text(dataSize)
		if err := visit(e); err != nil {
			return err
		}
	}
	return nil
}
