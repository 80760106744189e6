package api

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/views/wire"
)

// moneyRequest is a request that moves money, and so takes an idempotency key.
type moneyRequest[ID ~string, Body any] struct {
	ID   ID                   `path:"id"`
	Key  store.IdempotencyKey `header:"Idempotency-Key" doc:"The same request with the same key replays its answer."`
	Body Body
}

type topUp struct {
	Amount    decimal    `json:"amount"`
	Kind      string     `json:"kind" enum:"cash,credit"`
	ExpiresAt *time.Time `json:"expires_at,omitempty" doc:"Of credit."`
	Note      string     `json:"note,omitempty"`
}

func (s *server) topUp(ctx context.Context, in *moneyRequest[billing.AccountID, topUp]) (wire.Entry, error) {
	amount, errAmount := in.Body.Amount.amount("amount")
	expiresAt, errExpiry := optionalTime("expires_at", in.Body.ExpiresAt)
	if err := cmp.Or(errAmount, errExpiry); err != nil {
		return wire.Entry{}, err
	}
	entry, err := s.Store.TopUp(ctx, accounting.TopUp{
		Account: in.ID, Amount: amount, Credit: in.Body.Kind == "credit", ExpiresAt: expiresAt,
		Note: in.Body.Note, Key: in.Key,
	})
	return wire.NewEntry(entry), err
}

type payout struct {
	Amount decimal `json:"amount"`
	Note   string  `json:"note,omitempty"`
}

func (s *server) payOut(ctx context.Context, in *moneyRequest[billing.AccountID, payout]) (wire.Entry, error) {
	amount, err := in.Body.Amount.amount("amount")
	if err != nil {
		return wire.Entry{}, err
	}
	entry, err := s.Store.PayOut(ctx, accounting.Payout{Account: in.ID, Amount: amount, Note: in.Body.Note, Key: in.Key})
	return wire.NewEntry(entry), err
}

func (s *server) listLedger(ctx context.Context, in *accountList) (wire.List[wire.Entry], error) {
	page, err := s.Store.Ledger(ctx, in.ID, in.Paging())
	return wire.NewList(page, wire.NewEntry), err
}
