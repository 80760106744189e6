package usage

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/db/durable"
)

// archiveLine is an event in an archive: a CloudEvent, with what rating needs as
// extensions. Files outlive versions, so the names are fixed.
type archiveLine struct {
	Version   string             `json:"specversion"`
	Source    billing.Source     `json:"source"`
	ID        billing.EventID    `json:"id"`
	Type      billing.EventType  `json:"type"`
	Subject   billing.ResourceID `json:"subject"`
	Time      time.Time          `json:"time"`
	Data      json.RawMessage    `json:"data"`
	Seq       billing.EventSeq   `json:"meterbookseq,string"`
	Void      int64              `json:"meterbookvoid,string,omitempty"`
	SetsLevel bool               `json:"meterbooklevel,omitempty"`
	EarlyBy   time.Duration      `json:"meterbookearly,string,omitempty"`
	// In place of data that nests too deeply for JSON readers.
	DataText string `json:"meterbookdata,omitempty"`

	data     string
	resource int64
	period   time.Time
}

func archiveLineColumns(l *archiveLine) []any {
	return []any{
		&l.Source, &l.ID, &l.Type, &l.Subject, &l.Time, &l.data, &l.Seq, &l.Void, &l.SetsLevel, &l.resource, &l.period,
		(*int64)(&l.EarlyBy),
	}
}

// Write saves the archive's events in its folder, and reads them back. Each part
// is a gzip member: it can be read alone, and gunzip still reads the whole.
func (a *Archive) Write(tx *db.Tx, label string) (err error) {
	draft, err := durable.Create(a.Folder)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, draft.Discard()) }()
	hash := sha256.New()
	w := &partWriter{file: bufio.NewWriter(io.MultiWriter(draft, hash))}
	w.zip = gzip.NewWriter(w)
	if err := a.eachLine(tx, w.add); err != nil {
		return err
	}
	if err := cmp.Or(w.endPart(), w.file.Flush()); err != nil {
		return err
	}
	read := 0
	if err := readLines(io.NewSectionReader(draft, 0, w.size), func(archiveLine, Event) error {
		read++
		return nil
	}); err != nil || read != w.lines {
		return errors.Join(fmt.Errorf("only %d of an archive's %d events can be read back", read, w.lines), err)
	}
	// With its content in its name, a file is never replaced by one that differs.
	a.Name = fmt.Sprintf("%s-%x.jsonl.gz", label, hash.Sum(nil)[:6])
	a.parts = w.parts
	return draft.Keep(filepath.Join(a.Folder, a.Name))
}

// eachLine visits the archive's events, cell by cell.
func (a *Archive) eachLine(tx *db.Tx, visit func(archiveLine) error) error {
	const lines = `SELECT s.name, e.id, e.type, COALESCE(r.former_id, r.id), e.at, e.data, e.seq, e.void_id,
		e.sets_level, e.resource_seq, e.period_start, e.early_by
		FROM events_by_period e JOIN sources s ON s.seq = e.source_seq JOIN resources r ON r.seq = e.resource_seq
		WHERE e.period_start >= $2 AND e.period_start < $3 AND r.product = $1 AND `
	const inOrder = ` ORDER BY e.period_start, e.resource_seq, e.seq`
	for _, h := range a.Holds {
		if !h.Settled {
			continue
		}
		err := db.Each(tx, archiveLineColumns, visit, lines+`r.account_id = $4`+inOrder, a.Product, h.From,
			a.Span.Start, h.Account)
		if err != nil {
			return err
		}
	}
	return db.Each(tx, archiveLineColumns, visit, lines+notHeld+inOrder, a.Product, a.Span.Start, a.Span.End)
}

type partWriter struct {
	file  *bufio.Writer
	zip   *gzip.Writer
	size  int64
	lines int
	parts []Part
}

// Write receives the compressed bytes.
func (w *partWriter) Write(compressed []byte) (int, error) {
	w.size += int64(len(compressed))
	return w.file.Write(compressed)
}

func (w *partWriter) add(l archiveLine) error {
	if last := len(w.parts) - 1; last < 0 || w.parts[last].Resource != l.resource || !w.parts[last].Period.Equal(l.period) {
		if err := w.endPart(); err != nil {
			return err
		}
		w.zip.Reset(w)
		w.parts = append(w.parts, Part{Resource: l.resource, Period: l.period, offset: w.size})
	}
	w.lines++
	if l.SetsLevel {
		w.parts[len(w.parts)-1].hasLevels = true
	}
	l.Version = "1.0"
	l.Data = json.RawMessage(l.data)
	if !json.Valid([]byte("[" + l.data + "]")) { // The brackets stand for the line's own level of nesting.
		l.Data, l.DataText = nil, l.data
	}
	encoder := json.NewEncoder(w.zip)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(l)
}

func (w *partWriter) endPart() error {
	if len(w.parts) == 0 {
		return nil
	}
	err := w.zip.Close()
	last := &w.parts[len(w.parts)-1]
	last.size = w.size - last.offset
	return err
}
