package reports

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// stepLimit bounds how much usage is priced again for one page. Each event is one step.
func stepLimit(e explore.Effort) int {
	if e == explore.Thorough {
		return 2_000_000
	}
	return 50_000
}

const (
	stepsPerResource = 5  // For each period in which the resource exists.
	absentPerStep    = 10 // How many resources that do not exist in a period make one step.
)

// runRepricing runs a read that prices usage again. Only one thorough one runs at a time, so that they cannot take
// every core from billing.
func runRepricing[T any](
	ctx context.Context, s *Service, effort explore.Effort, work func(*txn.Op) (T, error),
) (T, error) {
	if effort == explore.Thorough {
		if !s.repricing.TryLock() {
			return *new(T), errRepricingBusy
		}
		defer s.repricing.Unlock()
	}
	return txn.Read(ctx, s.db, work)
}

// repricing rates stored usage under some scenarios, until its steps run out.
type repricing struct {
	metering.Rater
	scenarios []advice.Scenario
	book      func(calendar.Period) *book.Book
	rates     func(calendar.Period) (billing.AccountRates, error)
	stepsLeft int
}

var (
	errOutOfSteps    = errors.New("too much usage to price again")
	errRepricingBusy = &billing.Error{
		Code: billing.Busy, Message: "another cost calculation is running; try again in a moment",
	}
)

func (j *repricing) spend(steps int) error {
	j.stepsLeft -= steps
	if j.stepsLeft < 0 {
		return errOutOfSteps
	}
	return nil
}

// run rates and visits whole periods, each alone, and reports whether it ran out of steps. It also stops, without an
// error, at a period whose events the book cannot read or price.
func (j *repricing) run(periods []calendar.Period, visit func(advice.Rated)) (outOfSteps bool, err error) {
	return j.runWith(periods, visit, func(b *book.Book, period calendar.Period) *advice.Sheets {
		return advice.Open(b, period, j.scenarios)
	})
}

func (j *repricing) runWith(
	periods []calendar.Period, visit func(advice.Rated), open func(*book.Book, calendar.Period) *advice.Sheets,
) (outOfSteps bool, err error) {
	for _, period := range periods {
		rated, err := j.ratePeriod(period, open(j.book(period), period))
		switch {
		case errors.Is(err, errOutOfSteps):
			return true, nil
		case billing.CodeOf(err) == billing.Invalid, errors.Is(err, money.ErrRange), errors.Is(err, rating.ErrNoRegion):
			return false, nil
		case err != nil:
			return false, err
		}
		visit(rated)
	}
	return false, nil
}

// runMonths is run for a book that uses billing months. It first reads the periods, newest first, to see how far back
// its steps reach, and then rates that span from its start.
func (j *repricing) runMonths(
	periods []calendar.Period, visit func(advice.Rated), start func(span calendar.Period) *advice.Months,
) (outOfSteps bool, err error) {
	var reached []calendar.Period
	reader := *j
	reader.scenarios = nil
	outOfSteps, err = reader.run(periods, func(r advice.Rated) { reached = append(reached, r.Period) })
	if err != nil || len(reached) == 0 {
		return outOfSteps, err
	}
	slices.Reverse(reached)
	months := start(calendar.Period{Start: reached[0].Start, End: reached[len(reached)-1].End})
	_, err = j.runWith(reached, visit, months.Open)
	return outOfSteps, err
}

func (j *repricing) ratePeriod(period calendar.Period, sheets *advice.Sheets) (advice.Rated, error) {
	b := j.book(period)
	add := func(r rating.Resource, u rating.Usage) error {
		sheets.Add(r, u)
		return j.spend(1)
	}
	present, err := j.ResourcesIn(period)
	if err := cmp.Or(err, j.spend((len(j.Timelines)-len(present))/absentPerStep)); err != nil {
		return advice.Rated{}, err
	}
	var rated []rating.Resource
	for _, timeline := range present {
		if err := j.spend(stepsPerResource); err != nil {
			return advice.Rated{}, err
		}
		if err := j.EachUsage(b, period, timeline, add); err != nil {
			return advice.Rated{}, err
		}
		rated = append(rated, timeline.Resource)
	}
	rates, err := j.rates(period)
	if err != nil {
		return advice.Rated{}, err
	}
	return sheets.Close(rated, rates)
}
