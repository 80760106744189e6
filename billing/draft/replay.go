package draft

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Replay compares real usage under the live book and under a draft. It is filled in one account at a time. It is
// stored as JSON, so the names of its fields are fixed.
type Replay struct {
	Revision Revision        `json:"revision"`
	Version  billing.Version `json:"version"` // The live version.
	Span     calendar.Period `json:"span"`

	Accounts int64   `json:"accounts"` // How many accounts there were when it began.
	Replayed int64   `json:"replayed"`
	Last     Outcome `json:"last"` // The account that is being replayed.
	Finished bool    `json:"finished"`

	Total    Shift     `json:"total"`
	Parts    Parts     `json:"parts,omitempty"`
	PayMore  Ranking   `json:"pay_more"`
	PayLess  Ranking   `json:"pay_less"`
	Failed   int64     `json:"failed"` // Accounts that could not be priced. They are in no sum.
	Failures []Outcome `json:"failures,omitempty"`

	// The rest is for the preview of a corrected edition. Live is then what was billed, with discount and tax, and
	// Version is the number that the edition would have.
	Replaces billing.Version `json:"replaces,omitempty"`
	Archived calendar.Period `json:"archived,omitzero"` // The part of the span that cannot be re-rated.
	Rerated
}

// Rerated counts what a corrected edition would do.
type Rerated struct {
	Bills int64 `json:"bills,omitempty"` // The adjustments, and the first bills of periods that have none.
	// StaffCorrected is how many of their periods have a correction by the staff, which would stay as it is.
	StaffCorrected int64 `json:"staff_corrected,omitempty"`
}

// Shift is an amount under the live book and under the draft.
type Shift struct {
	Live  money.Amount `json:"live"`
	Draft money.Amount `json:"draft"`
}

// Change returns how much more the amount is under the draft.
func (s Shift) Change() money.Amount { return s.Draft - s.Live }

func (s *Shift) add(more Shift) error {
	live, liveErr := money.Sum(s.Live, more.Live)
	draft, draftErr := money.Sum(s.Draft, more.Draft)
	*s = Shift{live, draft}
	return cmp.Or(liveErr, draftErr)
}

// Part is the total of one charge, or of the subscriptions to one plan.
type Part struct {
	Charge billing.ChargeID `json:"charge,omitempty"`
	Plan   billing.PlanID   `json:"plan,omitempty"`
	Shift
}

// Parts lists the totals, with one entry for each charge and plan.
type Parts []Part

func (ps *Parts) add(more Part) error {
	if i := slices.IndexFunc(*ps, func(p Part) bool { return p.Charge == more.Charge && p.Plan == more.Plan }); i >= 0 {
		return (*ps)[i].add(more.Shift)
	}
	*ps = append(*ps, more)
	return nil
}

// Outcome is one account's share of a replay.
type Outcome struct {
	Account billing.AccountID `json:"account"`
	Name    string            `json:"name"`
	// Next is the account's first period that is still to be priced. It is zero when the account is done.
	Next time.Time `json:"next,omitzero"`
	// Totals is what that period goes on from. It is nil before the account's first.
	Totals *Totals `json:"totals,omitempty"`
	Shift
	Parts   Parts  `json:"parts,omitempty"`
	Failure string `json:"failure,omitempty"`
	Rerated
}

// Totals is how an account's billing month stands under the live book and under the draft.
type Totals struct {
	Live  rating.Totals `json:"live,omitzero"`
	Draft rating.Totals `json:"draft,omitzero"`
}

// Add adds a part to the account's totals.
func (o *Outcome) Add(p Part) error { return cmp.Or(o.Parts.add(p), o.add(p.Shift)) }

// Ranking counts the accounts whose bills move one way, and keeps those that move most.
type Ranking struct {
	Count int64     `json:"count"`
	Top   []Outcome `json:"top,omitempty"`
}

const maxListed = 10

func (r *Ranking) add(o Outcome) {
	size := func(o Outcome) money.Amount { return max(o.Change(), -o.Change()) }
	r.Count++
	r.Top = append(r.Top, o)
	slices.SortStableFunc(r.Top, func(a, b Outcome) int { return cmp.Compare(size(b), size(a)) })
	r.Top = r.Top[:min(len(r.Top), maxListed)]
}

// CloseAccount adds the account in Last to the replay's totals and rankings.
func (r *Replay) CloseAccount() error {
	o := r.Last
	r.Replayed++
	r.Last = Outcome{Account: o.Account}
	parts := o.Parts
	o.Parts = nil
	o.Totals = nil
	o.Next = time.Time{}
	switch {
	case o.Failure != "":
		r.Failed++
		if r.Failed <= maxListed {
			r.Failures = append(r.Failures, o)
		}
		return nil
	case o.Change() > 0:
		r.PayMore.add(o)
	case o.Change() < 0:
		r.PayLess.add(o)
	}
	r.Bills += o.Bills
	r.StaffCorrected += o.StaffCorrected
	for _, p := range parts {
		if err := r.Parts.add(p); err != nil {
			return fmt.Errorf("adding the account %s to the replay: %w", o.Account, err)
		}
	}
	if err := r.Total.add(o.Shift); err != nil {
		return fmt.Errorf("adding the account %s to the replay: %w", o.Account, err)
	}
	return nil
}

// Percent returns the replay's progress, from 0 to 100.
func (r *Replay) Percent() int64 {
	done := 100 * r.Replayed
	if !r.Last.Next.IsZero() && r.Span.Length() > 0 {
		done += int64(100 * r.Last.Next.Sub(r.Span.Start) / r.Span.Length())
	}
	return min(100, done/max(1, r.Accounts))
}
