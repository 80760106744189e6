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

// EventReader reads a product's events, from the database or from their archives.
type EventReader struct {
	Events          *Events
	ArchivedThrough time.Time // Earlier events are read from their archives. Zero reads only the database.
	Folder          string    // Where the archives are, if they have been moved.
}

// Each visits a cell's events, in the order that they were stored.
func (r EventReader) Each(c Cell, visit func(Event) error) error {
	if !c.Period.Before(r.ArchivedThrough) {
		return r.Events.EachSince(c, 0, visit)
	}
	part, found, err := FindPart(r.Events.tx, c.Resource, c.Period)
	if !found {
		return err
	}
	return r.read(part, func(_ archiveLine, e Event) error { return visit(e) })
}

// ResourcesWithEvents returns which of some resources have events in a period.
func (r EventReader) ResourcesWithEvents(period time.Time, resources []int64) ([]int64, error) {
	if len(resources) == 0 {
		return nil, nil
	}
	tx := r.Events.tx
	if period.Before(r.ArchivedThrough) {
		w := new(db.Where).And(`period_start = ?`, period).And(db.In(tx, "resource_seq", resources))
		return db.Values[int64](tx, `SELECT resource_seq FROM archive_parts`+w.String(), w.Args...)
	}
	table, w, err := r.Events.index.WhereCells(resources, period)
	if err != nil {
		return nil, err
	}
	return db.Values[int64](tx, `SELECT DISTINCT e.resource_seq FROM `+table+` e`+w.String(), w.Args...)
}

// EachLevelBefore visits a resource's events of a type that sets levels, going back from the start of
// a period, and on into the archives.
func (r EventReader) EachLevelBefore(
	resource int64, kind billing.EventType, at time.Time, visit func(Event) (more bool, err error),
) error {
	more := true
	err := EachLevelBefore(r.Events.tx, resource, kind, at, func(e Event) (_ bool, err error) {
		if e.Time.Before(r.ArchivedThrough) { // It stayed for settlement's sake, and is in its archive too.
			return false, nil
		}
		more, err = visit(e)
		return more, err
	})
	for more && err == nil && !r.ArchivedThrough.IsZero() {
		var levels []Event
		levels, at, err = r.levelsBefore(resource, kind, at)
		for i := 0; i < len(levels) && more && err == nil; i++ {
			more, err = visit(levels[i])
		}
		more = more && !at.IsZero()
	}
	return err
}

// levelsBefore returns the level events of the last archived part before a time that has any, latest first, and that
// part's period. The period is zero if there is no such part.
func (r EventReader) levelsBefore(
	resource int64, kind billing.EventType, at time.Time,
) (levels []Event, period time.Time, err error) {
	part, found, err := db.One(r.Events.tx, partColumns,
		selectParts+` WHERE p.resource_seq = $1 AND p.period_start < $2 AND p.has_levels
			ORDER BY p.period_start DESC LIMIT 1`, resource, at)
	if !found {
		return nil, period, err
	}
	err = r.read(part, func(l archiveLine, e Event) error {
		if l.SetsLevel && l.Type == kind {
			levels = append(levels, e)
		}
		return nil
	})
	slices.SortFunc(levels, func(a, b Event) int {
		return cmp.Or(b.Time.Compare(a.Time), cmp.Compare(a.EarlyBy, b.EarlyBy), cmp.Compare(b.Seq, a.Seq))
	})
	return levels, part.Period, err
}

func (r EventReader) read(p Part, visit func(archiveLine, Event) error) error {
	file, err := os.Open(filepath.Join(cmp.Or(r.Folder, p.folder), p.Name))
	if err == nil {
		err = errors.Join(readLines(io.NewSectionReader(file, p.offset, p.size), visit), file.Close())
	}
	if err != nil { // Not wrapped: a short file must not be mistaken for a lost connection.
		return fmt.Errorf("the archive %s: %s", p.Name, err.Error())
	}
	return nil
}

func readLines(compressed io.Reader, visit func(archiveLine, Event) error) error {
	text, err := gzip.NewReader(compressed)
	if err != nil {
		return err
	}
	for decoder := json.NewDecoder(text); ; {
		var l archiveLine
		if err := decoder.Decode(&l); errors.Is(err, io.EOF) {
			return text.Close()
		} else if err != nil {
			return err
		}
		data, err := billing.ReadData(cmp.Or(l.DataText, string(l.Data)))
		if err != nil {
			return err
		}
		event := billing.Event{Type: l.Type, Time: l.Time, Data: data, EarlyBy: l.EarlyBy}
		if err := visit(l, Event{Event: event, Seq: l.Seq, Void: l.Void}); err != nil {
			return err
		}
	}
}
