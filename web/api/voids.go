package api

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/money"
)

type eventVoid struct {
	Source billing.Source  `json:"source"`
	ID     billing.EventID `json:"id"`
	Reason string          `json:"reason"`
	// Effect is only in the answer to a preview.
	Effect *voidEffect `json:"effect,omitempty" readOnly:"true"`
}

type voidEffect struct {
	With        money.Amount `json:"with" doc:"What the event's period costs with it."`
	Without     money.Amount `json:"without"`
	Change      money.Amount `json:"change" doc:"The difference. No more is refunded than was billed."`
	LaterChange money.Amount `json:"later_change" doc:"The change in the later periods of its billing month."`
	SetsLevel   bool         `json:"sets_level" doc:"If so, later periods can change by more than that."`
	OverLimit   bool         `json:"over_limit" doc:"The period costs more than a bill can hold, so there are no amounts."`
}

type voidRequest struct {
	Preview bool `query:"preview" doc:"Say what it would do, and change nothing."`
	Body    eventVoid
}

func (s *server) voidEvent(ctx context.Context, in *voidRequest) (eventVoid, error) {
	v := eventVoid{Source: in.Body.Source, ID: in.Body.ID, Reason: in.Body.Reason}
	if err := cmp.Or(billing.CheckName("source", v.Source), billing.CheckName("id", v.ID)); err != nil {
		return v, err
	}
	if !in.Preview {
		return v, s.Store.VoidEvent(ctx, v.Source, v.ID, v.Reason)
	}
	effect, err := s.Store.PreviewVoidEvent(ctx, v.Source, v.ID)
	v.Effect = &voidEffect{
		With: effect.With, Without: effect.Without, Change: effect.Change, LaterChange: effect.LaterChange,
		SetsLevel: effect.Level, OverLimit: effect.OverLimit,
	}
	return v, err
}
