package api

import (
	"context"
	"time"

	"meterbook/store"
)

type clock struct {
	Now     time.Time `json:"now"`
	Sandbox bool      `json:"sandbox"`
}

func (s *server) getClock(ctx context.Context, _ *struct{}) (clock, error) {
	return withBooks(ctx, s, nil, func(now store.Status) clock { return clock{now.Now.UTC(), now.Sandbox} })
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
