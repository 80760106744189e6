// Package importer stores a usage file. It reads the file twice, first to check
// every row and then to store, so that a bad file stores nothing and one of any
// size is streamed.
package importer

import (
	"cmp"
	"context"
	"io"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/store"
	"meterbook/store/metering"
)

// Request says how to import a file.
type Request struct {
	Product  billing.ProductID
	Account  billing.AccountID // The account in which to create missing resources, unless a row names one.
	Options  usagefile.Options
	DryRun   bool
	SkipBad  bool
	Backdate bool                           // Move the start of each resource that has rows from before it.
	Reason   string                         // Why, for the audit log; may be empty.
	Progress func(stage Stage, percent int) // May be nil.
}

// Stage is one pass over the file.
type Stage string

// The stages, in order.
const (
	Checking Stage = "Checking"
	Storing  Stage = "Storing"
)

// rowsPerBatch is the size of one commit, small enough that a running server can write in between.
const rowsPerBatch = 1000

type job struct {
	Request
	file     *usagefile.File
	database *metering.Import
}

// Run imports a file. Bad rows are not an error: they are in the result, which also says whether anything was
// stored. A column that may be a priced field is one, and the result then has the report. After an error the same
// import can be run again.
func Run(ctx context.Context, s *store.Store, file io.ReaderAt, size int64, request Request) (Result, error) {
	return RunAll(ctx, s, []usagefile.Input{{File: file, Size: size}}, request)
}

// RunAll is Run for several files, which are stored all or not at all.
func RunAll(ctx context.Context, s *store.Store, files []usagefile.Input, request Request) (Result, error) {
	j := job{Request: request}
	err := billing.CheckText("reason", j.Reason)
	if err != nil {
		return Result{}, err
	}
	if j.database, err = s.NewImport(ctx, j.Product, j.Account); err != nil {
		return Result{}, err
	}
	if j.Backdate {
		j.database.Backdate = cmp.Or(j.Reason, "imported history")
	}
	status, err := s.Status(ctx)
	if err != nil {
		return Result{}, err
	}
	b := status.Catalog.At(j.Product, status.Now).Book
	j.progress(Checking, 0)
	if j.file, err = usagefile.OpenAll(files, b, j.Options); err != nil {
		return Result{}, err
	}
	result, err := j.check(ctx, newEstimate(s, status, j))
	result.Currency = b.Currency
	if err = cmp.Or(err, result.Report.Err()); err != nil {
		return result, err
	}
	onlyReport := j.DryRun || result.Refused.Count > 0 && !j.SkipBad
	if result.Created, err = j.database.Prepare(ctx, onlyReport); err != nil || onlyReport {
		return result, err
	}
	if result.Counts, err = j.read(ctx, Storing, j.database.Store); err != nil {
		return result, err
	}
	result.Committed = true
	return result, j.database.Finish(ctx, result.Stored)
}

func (j job) check(ctx context.Context, cost *estimate) (Result, error) {
	checkBatch := func(ctx context.Context, events []metering.IncomingEvent) ([]metering.Outcome, error) {
		outcomes, err := j.database.Check(ctx, events)
		for i := 0; i < len(outcomes) && err == nil; i++ {
			if outcomes[i].Err == nil && !outcomes[i].Duplicate {
				event := events[i].Event
				if !event.Time.IsZero() {
					event.EarlyBy = outcomes[i].Time.Sub(event.Time.Truncate(billing.Precision))
				}
				event.Time = outcomes[i].Time
				err = cost.add(ctx, event)
			}
		}
		return outcomes, err
	}
	counts, err := j.read(ctx, Checking, checkBatch)
	result := Result{Counts: counts, Elsewhere: j.database.Elsewhere, Report: j.file.Report(), TooEarly: j.database.TooEarly}
	for _, id := range slices.Sorted(maps.Keys(j.database.Earlier)) {
		moved := j.database.Earlier[id]
		result.Backdated = append(result.Backdated, Backdated{Resource: id, Was: moved.Was, Start: moved.Phases[0].From})
	}
	if err == nil {
		result.Cost, result.CostKnown = cost.total()
		result.CostIsRough = cost.isRough
	}
	return result, err
}

// read passes the file's good rows to process, in batches, and counts the outcomes of all rows.
func (j job) read(
	ctx context.Context, stage Stage, process func(context.Context, []metering.IncomingEvent) ([]metering.Outcome, error),
) (counts Counts, err error) {
	var rows []usagefile.Row
	var events []metering.IncomingEvent
	format9 := map[int]usagefile.Identity{}
	flush := func() error {
		if err := cmp.Or(ctx.Err(), j.database.KeepFormat9Identities(ctx, events, format9)); err != nil {
			return err
		}
		outcomes, err := process(ctx, events)
		if err == nil {
			counts.add(rows, outcomes)
		}
		rows = rows[:0]
		events = events[:0]
		clear(format9)
		return err
	}
	for row, err := range j.file.Rows() {
		if err != nil {
			return counts, err
		}
		if row.Err == nil {
			row.Err = j.database.SetOwner(row.Event.Subject, row.Account)
		}
		rows = append(rows, row)
		if row.Err == nil && !row.Duplicate {
			if row.Format9.ID != "" {
				format9[len(events)] = row.Format9
			}
			events = append(events, metering.IncomingEvent{Event: row.Event})
		}
		if len(rows) == rowsPerBatch {
			if err := flush(); err != nil {
				return counts, err
			}
			j.progress(stage, row.Percent)
		}
	}
	err = flush()
	return counts, err
}

func (j job) progress(stage Stage, percent int) {
	if j.Progress != nil {
		j.Progress(stage, percent)
	}
}
