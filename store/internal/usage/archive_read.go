package usage

import (
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// EventReader reads a product's events wherever they are.
type EventReader struct {
	Events          *Events
	ArchivedThrough time.Time // Earlier events are read from their archives. Zero reads only the database.
	Folder          string    // Where those are, if no longer where they were written.
}

// Each visits a cell's events, in the order that they were stored.
func (s EventReader) Each(c Cell, visit func(Event) error) error {
	if !c.Period.Before(s.ArchivedThrough) {
		return s.Events.eachFact(c, visit)
	}
	part, found, err := FindPart(s.Events.tx, c.Resource, c.Period)
	if !found {
		return err
	}
	return s.read(part, func(_ line, f Event) error { return visit(f) })
}

// ResourcesWithEvents returns those of some resources that have events in a period.
func (s EventReader) ResourcesWithEvents(period time.Time, resources []int64) ([]int64, error) {
	if len(resources) == 0 {
		return nil, nil
	}
	tx := s.Events.tx
	if period.Before(s.ArchivedThrough) {
		w := new(db.Where).And(`period_start = ?`, period).And(db.In(tx, "resource_seq", resources))
		return db.Values[int64](tx, `SELECT resource_seq FROM archive_parts`+w.String(), w.Args...)
	}
	table, w, err := s.Events.index.WhereCells(resources, period)
	if err != nil {
		return nil, err
	}
	return db.Values[int64](tx, `SELECT DISTINCT e.resource_seq FROM `+table+` e`+w.String(), w.Args...)
}

// EachLevelBefore is the package's, with archives. The time must start a period.
func (s EventReader) EachLevelBefore(resource int64, kind billing.EventType, at time.Time, visit func(Event) (more bool, err error)) error {
	more := true
	err := EachLevelBefore(s.Events.tx, resource, kind, at, func(f Event) (_ bool, err error) {
		if f.Time.Before(s.ArchivedThrough) { // It stayed for settlement's sake, and is in its archive too.
			return false, nil
		}
		more, err = visit(f)
		return more, err
	})
	for more && err == nil && !s.ArchivedThrough.IsZero() {
		var levels []Event
		levels, at, err = s.levelsBefore(resource, kind, at)
		for i := 0; i < len(levels) && more && err == nil; i++ {
			more, err = visit(levels[i])
		}
		more = more && !at.IsZero()
	}
	return err
}

// levelsBefore returns those of the last part that has any, latest first, and
// that part's period. The period is zero if there is no such part.
func (s EventReader) levelsBefore(resource int64, kind billing.EventType, at time.Time) (levels []Event, period time.Time, err error) {
	part, found, err := db.One(s.Events.tx, partColumns,
		selectParts+` WHERE p.resource_seq = $1 AND p.period_start < $2 AND p.has_levels ORDER BY p.period_start DESC LIMIT 1`, resource, at)
	if !found {
		return nil, period, err
	}
	err = s.read(part, func(l line, f Event) error {
		if l.SetsLevel && l.Type == kind {
			levels = append(levels, f)
		}
		return nil
	})
	slices.SortFunc(levels, func(a, b Event) int { return cmp.Or(b.Time.Compare(a.Time), cmp.Compare(b.Seq, a.Seq)) })
	return levels, part.Period, err
}

func (s EventReader) read(p Part, visit func(line, Event) error) error {
	file, err := os.Open(filepath.Join(cmp.Or(s.Folder, p.folder), p.Name))
	if err == nil {
		err = errors.Join(readLines(io.NewSectionReader(file, p.first, p.size), visit), file.Close())
	}
	if err != nil { // Not wrapped: a short file must not pass for a lost connection.
		return fmt.Errorf("the archive %s: %s", p.Name, err.Error())
	}
	return nil
}

func readLines(compressed io.Reader, visit func(line, Event) error) error {
	text, err := gzip.NewReader(compressed)
	if err != nil {
		return err
	}
	for decoder := json.NewDecoder(text); ; {
		var l line
		if err := decoder.Decode(&l); errors.Is(err, io.EOF) {
			return text.Close()
		} else if err != nil {
			return err
		}
		data, err := billing.ReadData(cmp.Or(l.DataText, string(l.Data)))
		if err != nil {
			return err
		}
		if err := visit(l, Event{Event: billing.Event{Type: l.Type, Time: l.Time, Data: data}, Seq: l.Seq, Void: l.Void}); err != nil {
			return err
		}
	}
}
