package api

import (
	"context"
	"time"

	"meterbook/store/system"
)

type clock struct {
	Now     time.Time  `json:"now"`
	Sandbox bool       `json:"sandbox"`
	Jump    *clockJump `json:"jump,omitempty" doc:"Set while jobs wait, after the machine's clock has jumped by over a day."`
}

type clockJump struct {
	Expected time.Time `json:"expected" doc:"The time, going by how long the server has run."`
	Found    time.Time `json:"found" doc:"The time that the machine's clock shows."`
}

func (s *server) getClock(ctx context.Context, _ *struct{}) (clock, error) {
	return withStatus(ctx, s, nil, func(status system.Status) clock {
		c := clock{Now: status.Now.UTC(), Sandbox: status.Sandbox}
		if !status.ClockJump.IsZero() {
			c.Jump = new(clockJump(status.ClockJump))
		}
		return c
	})
}

type clockMove struct {
	Now time.Time `json:"now"`
}

func (s *server) advanceClock(ctx context.Context, in *struct{ Body clockMove }) (clock, error) {
	if err := s.Jobs.Advance(ctx, in.Body.Now.UTC()); err != nil {
		return clock{}, err
	}
	return s.getClock(ctx, nil)
}

type clockConfirmation struct {
	Now time.Time `json:"now" doc:"The true time. It must be within a day of the machine's clock."`
}

func (s *server) confirmClock(ctx context.Context, in *struct{ Body clockConfirmation }) (clock, error) {
	if err := s.Store.ConfirmClock(ctx, in.Body.Now); err != nil {
		return clock{}, err
	}
	return s.getClock(ctx, nil)
}
