// Package report works out what a bookkeeper needs to close a month: the journal, tax, revenue and balances.
//
// A ledger entry counts in the month of its invoice, so that the reports agree with the invoices, and an invoiced month
// never changes.
package report

import (
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
)

// Name is one of the reports.
type Name string

// The reports.
const (
	Journal  Name = "journal"
	Tax      Name = "tax"
	Revenue  Name = "revenue"
	Balances Name = "balances"
	Invoices Name = "invoices"
)

// Names lists the reports.
func Names() []Name { return []Name{Journal, Tax, Revenue, Balances, Invoices} }

// Format is a kind of file.
type Format string

// The formats.
const (
	CSV     Format = "csv"
	XLSX    Format = "xlsx"
	HLedger Format = "hledger"
	Zip     Format = "zip"
)

// Formats lists the formats of a report, with the default first.
func (n Name) Formats() []Format {
	switch n {
	case Journal:
		return []Format{CSV, XLSX, HLedger}
	case Invoices:
		return []Format{Zip}
	}
	return []Format{CSV, XLSX}
}

// Request names a report's file.
type Request struct {
	Name   Name
	Month  time.Time // Its start in UTC, whatever the invoices' zones.
	Format Format
}

// ParseRequest reads a report's name, a month like 2026-04, and a format, which may be empty.
func ParseRequest(name, month, format string) (r Request, err error) {
	r = Request{Name: Name(name), Format: Format(format)}
	if !slices.Contains(Names(), r.Name) {
		return Request{}, billing.Missing("report", name)
	}
	if r.Month, err = invoice.ParseMonth(month); err != nil {
		return Request{}, err
	}
	formats := r.Name.Formats()
	if format == "" {
		r.Format = formats[0]
	}
	if !slices.Contains(formats, r.Format) {
		var names []string
		for _, f := range formats {
			names = append(names, string(f))
		}
		return Request{}, billing.Invalidf("format", "must be one of this report's formats: %s", strings.Join(names, ", "))
	}
	return r, nil
}

// FileName returns a name like journal-2026-04.csv.
func (r Request) FileName() string {
	extension := string(r.Format)
	if r.Format == HLedger {
		extension = "journal"
	}
	return string(r.Name) + r.Month.Format("-2006-01.") + extension
}
