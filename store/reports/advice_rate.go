package reports

import (
	"cmp"
	"context"
	"errors"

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

// stepsFor bounds how much usage is priced again for one page. It counts
// one for each event, and resourceSteps for each period of a resource.
func stepsFor(e explore.Effort) int {
	if e == explore.Thorough {
		return 2_000_000
	}
	return 50_000
}

const (
	resourceSteps = 5
	absentPerStep = 10 // Resources that are only looked for.
)

// reprice lets one thorough study run at a time, so that they cannot take every core from billing.
func reprice[T any](ctx context.Context, s *Service, effort explore.Effort, work func(*txn.Op) (T, error)) (T, error) {
	if effort == explore.Thorough {
		if !s.studying.TryLock() {
			return *new(T), &billing.Error{Code: billing.Busy, Message: "another cost calculation is running; try again in a moment"}
		}
		defer s.studying.Unlock()
	}
	return txn.Read(ctx, s.db, work)
}

// repricing rates stored usage under some scenarios, until its steps run out.
type repricing struct {
	metering.Rater
	scenarios []advice.Scenario
	rates     func(calendar.Period) (billing.AccountRates, error)
	left      int
}

var errOutOfSteps = errors.New("too much usage to price again")

func (j *repricing) spend(steps int) error {
	if j.left -= steps; j.left < 0 {
		return errOutOfSteps
	}
	return nil
}

// run visits whole periods only. It also stops at one whose events the book cannot read or price.
func (j *repricing) run(periods []calendar.Period, bookOf func(calendar.Period) *book.Book, visit func(advice.Rated)) (cut bool, err error) {
	for _, period := range periods {
		rated, err := j.period(bookOf(period), period)
		switch cut = errors.Is(err, errOutOfSteps); {
		case cut || billing.CodeOf(err) == billing.Invalid || errors.Is(err, money.ErrRange) || errors.Is(err, rating.ErrNoRegion):
			return cut, nil
		case err != nil:
			return false, err
		}
		visit(rated)
	}
	return false, nil
}

func (j *repricing) period(b *book.Book, period calendar.Period) (advice.Rated, error) {
	sheets := advice.Open(b, period, j.scenarios)
	add := func(r rating.Resource, u rating.Usage) error {
		sheets.Add(r, u)
		return j.spend(1)
	}
	present, err := j.ResourcesIn(period)
	if err := cmp.Or(err, j.spend((len(j.Timelines)-len(present))/absentPerStep)); err != nil {
		return advice.Rated{}, err
	}
	var rated []rating.Resource
	for _, past := range present {
		if err := j.spend(resourceSteps); err != nil {
			return advice.Rated{}, err
		}
		if err := j.EachUsage(b, period, past, add); err != nil {
			return advice.Rated{}, err
		}
		rated = append(rated, past.Resource)
	}
	rates, err := j.rates(period)
	if err != nil {
		return advice.Rated{}, err
	}
	return sheets.Close(rated, rates)
}
