package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/draft"
	"meterbook/billing/money"
	"meterbook/billing/rerating"
)

// editionPreview is a page of what a corrected edition would do.
type editionPreview struct {
	BilledChange
	Accounts       []accountChange `json:"accounts" doc:"Those that would get a bill or cannot be rated, by id."`
	PayMore        int64           `json:"pay_more" doc:"How many accounts. Like the other figures, it is of this page."`
	PayLess        int64           `json:"pay_less"`
	Bills          int64           `json:"bills" doc:"How many would be issued."`
	StaffCorrected int64           `json:"staff_corrected" doc:"How many of their periods have a correction, which stays."`
	NotRerated     *archivedSpan   `json:"not_rerated,omitempty" doc:"The archived periods, if there are any."`
	Next           string          `json:"next,omitempty" doc:"Unless this is the last page, send it as after."`
}

// BilledChange is an amount before and after a corrected edition. It is exported for the schemas that embed it.
type BilledChange struct {
	Billed    money.Amount `json:"billed" doc:"So far, for the periods that would be rated again, with discount and tax."`
	Corrected money.Amount `json:"corrected"`
	Change    money.Amount `json:"change" doc:"Negative for a refund."`
}

type accountChange struct {
	Account billing.AccountID `json:"account"`
	BilledChange
	Lines          []lineChange `json:"lines" doc:"They add up to the account's figures."`
	Bills          int64        `json:"bills"`
	StaffCorrected int64        `json:"staff_corrected"`
	Error          string       `json:"error,omitempty" doc:"Why it cannot be rated. It is then in no sum."`
}

type lineChange struct {
	Charge billing.ChargeID `json:"charge"`
	BilledChange
}

type archivedSpan struct {
	Start *time.Time `json:"start" doc:"Null in a first version's span, which has no start."`
	End   time.Time  `json:"end"`
}

func newBilledChange(s draft.Shift) BilledChange { return BilledChange{s.Live, s.Draft, s.Change()} }

func newArchivedSpan(e *catalog.Edition, span calendar.Period) *archivedSpan {
	if span.End.IsZero() {
		return nil
	}
	return &archivedSpan{optionalTime(e.EffectiveAt, e.Zone), span.End.In(e.Zone)}
}

// NewPreviewedBook converts a corrected edition that is not published, with a page of what it would do.
func NewPreviewedBook(e *catalog.Edition, page draft.Preview) Book {
	b := NewBook(e)
	b.Preview = &editionPreview{
		BilledChange: newBilledChange(page.Total), Accounts: mapSlice(page.Changed, newAccountChange),
		PayMore: page.PayMore.Count, PayLess: page.PayLess.Count, Bills: page.Bills, StaffCorrected: page.StaffCorrected,
		NotRerated: newArchivedSpan(e, page.Archived),
	}
	if !page.Finished {
		b.Preview.Next = string(page.Last.Account)
	}
	return b
}

func newAccountChange(o draft.Outcome) accountChange {
	if o.Failure != "" {
		return accountChange{Account: o.Account, Lines: []lineChange{}, Error: o.Failure}
	}
	return accountChange{
		Account: o.Account, BilledChange: newBilledChange(o.Shift), Bills: o.Bills, StaffCorrected: o.StaffCorrected,
		Lines: mapSlice(o.Parts, func(p draft.Part) lineChange { return lineChange{p.Charge, newBilledChange(p.Shift)} }),
	}
}

// Rerating is the progress of the re-rating that follows a corrected edition.
type Rerating struct {
	Product    billing.ProductID `json:"product"`
	Version    billing.Version   `json:"version" doc:"The corrected edition."`
	Replaces   billing.Version   `json:"replaces"`
	Reason     string            `json:"reason"`
	StartedAt  time.Time         `json:"started_at"`
	FinishedAt *time.Time        `json:"finished_at" doc:"Null while it runs."`
	Accounts   int64             `json:"accounts" doc:"How many it has to look at."`
	Done       int64             `json:"done"`
	Currency   money.Currency    `json:"currency"`
	Charged    netChanges        `json:"charged" doc:"The accounts that pay more."`
	Refunded   netChanges        `json:"refunded" doc:"The accounts that pay less. The amount is negative."`
	Stuck      int64             `json:"stuck" doc:"How many periods of its span cannot be billed."`
	NotRerated *archivedSpan     `json:"not_rerated,omitempty" doc:"The archived periods, if there are any."`
}

type netChanges struct {
	Accounts int64        `json:"accounts"`
	Amount   money.Amount `json:"amount"`
}

// NewRerating converts a re-rating's progress.
func NewRerating(p rerating.Progress, books *catalog.Catalog) Rerating {
	e := books.Version(p.Product, p.Version)
	return Rerating{
		Product: p.Product, Version: p.Version, Replaces: e.Replaces, Reason: e.Reason,
		StartedAt: e.PublishedAt.UTC(), FinishedAt: optionalTime(p.FinishedAt, time.UTC),
		Accounts: p.Accounts, Done: p.Done, Currency: e.Currency,
		Charged: netChanges(p.Charged), Refunded: netChanges(p.Refunded), Stuck: p.Stuck,
		NotRerated: newArchivedSpan(e, p.Archived),
	}
}
