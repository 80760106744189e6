package importer

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/usagefile"
	"meterbook/store/metering"
)

// Result is what an import did or, unless it is Committed, what it would do.
type Result struct {
	Counts
	Committed bool
	Created   []billing.ResourceID
	Elsewhere map[billing.Source]int // How many of the new rows' ids each other source has stored.
	Report    usagefile.Report
	Backdated []Backdated
	TooEarly  int // How many of the bad rows are from before their resource's start.

	// Cost is an estimate: the new rows at list prices, as if there were no other usage.
	// Levels and the fees of new resources count up to the last period that has ended, and so do those of the time that
	// an earlier start adds.
	Cost      money.Amount
	Currency  money.Currency
	CostKnown bool // False if the rows are spread over too many resources and periods.
	// CostIsRough is set if the bills also depend on the rest of the billing month's usage, or on subscriptions.
	CostIsRough bool
}

// Backdated is a resource whose start an import moves earlier.
type Backdated struct {
	Resource   billing.ResourceID
	Was, Start time.Time
}

// Counts has the number of rows with each outcome: stored, duplicate or refused.
type Counts struct {
	Rows          int
	Stored        int
	Duplicates    int // Of an earlier row, or of a stored event.
	Refused       Refusals
	NamesAccounts bool // Some row says whose resource it is.
}

// add counts rows, given an outcome for each of those that went to the database.
func (c *Counts) add(rows []usagefile.Row, outcomes []metering.Outcome) {
	for _, row := range rows {
		outcome := metering.Outcome{Duplicate: row.Duplicate, Err: row.Err}
		if row.Err == nil && !row.Duplicate {
			outcome = outcomes[0]
			outcomes = outcomes[1:]
		}
		c.Rows++
		c.NamesAccounts = c.NamesAccounts || row.Account != ""
		switch {
		case outcome.Err != nil:
			c.Refused.Add(row.Place, outcome.Err)
		case outcome.Duplicate:
			c.Duplicates++
		default:
			c.Stored++
		}
	}
}

// maxListed bounds the memory that a file of bad rows can take.
const maxListed = 1000

// Refusals counts the bad rows, and keeps the first of them.
type Refusals struct {
	Count int
	First []Refusal
}

// Refusal is one bad row.
type Refusal struct {
	Place  string // Like "line 12".
	Reason string
}

// Add records a bad row.
func (r *Refusals) Add(place string, reason error) {
	r.Count++
	if len(r.First) < maxListed {
		r.First = append(r.First, Refusal{Place: place, Reason: reason.Error()})
	}
}
