package api

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/overdue"
	"meterbook/store/accounting"
	"meterbook/views/wire"
)

type newPause struct {
	Until  time.Time `json:"until" doc:"At most 366 days ahead."`
	Reason string    `json:"reason,omitempty" doc:"Required, except in a preview."`
}

func (s *server) pause(ctx context.Context, account billing.AccountID, p newPause, preview bool) (wire.PauseEffect, error) {
	pause := s.Store.PauseCollections
	if preview {
		pause = s.Store.PreviewPause
	}
	effect, err := pause(ctx, accounting.PauseRequest{Account: account, Until: p.Until, Reason: p.Reason})
	return wire.NewPauseEffect(effect), err
}

func (s *server) pauseAccount(ctx context.Context, in *struct {
	ID      billing.AccountID `path:"id"`
	Preview bool              `query:"preview" doc:"Say what it would hold back, and change nothing."`
	Body    newPause
}) (wire.PauseEffect, error) {
	return s.pause(ctx, in.ID, in.Body, in.Preview)
}

func (s *server) pauseAll(ctx context.Context, in *struct {
	Preview bool `query:"preview" doc:"Say what it would hold back, and change nothing."`
	Body    newPause
}) (wire.PauseEffect, error) {
	return s.pause(ctx, "", in.Body, in.Preview)
}

func (s *server) resumeAccount(ctx context.Context, in *struct {
	ID     billing.AccountID `path:"id"`
	Reason string            `query:"reason" doc:"For the audit log."`
}) (wire.Pause, error) {
	p, err := s.Store.ResumeCollections(ctx, in.ID, in.Reason)
	return wire.NewPause(p), err
}

func (s *server) resumeAll(ctx context.Context, in *struct {
	Reason string `query:"reason" doc:"For the audit log."`
}) (wire.Pause, error) {
	p, err := s.Store.ResumeCollections(ctx, "", in.Reason)
	return wire.NewPause(p), err
}

func (s *server) listPauses(ctx context.Context, _ *struct{}) (wire.List[wire.Pause], error) {
	running, err := s.Store.CollectionPauses(ctx)
	return wire.NewList(billing.Page[overdue.Pause]{Items: running}, wire.NewPause), err
}
