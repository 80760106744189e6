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

// correctionRequest is a request that corrects a mistake, and can be previewed.
type correctionRequest[ID ~string, Body any] struct {
	ID      ID                   `path:"id"`
	Preview bool                 `query:"preview" doc:"Say what it would do, and change nothing."`
	Key     store.IdempotencyKey `header:"Idempotency-Key" doc:"The same request with the same key replays its answer."`
	Body    Body
}

type entryReversal struct {
	Entry  billing.EntryID `json:"entry" doc:"The id of a top-up, a credit or a write-off in the account's ledger."`
	Amount *decimal        `json:"amount,omitempty" doc:"Positive. By default all that is left of the entry."`
	Reason string          `json:"reason,omitempty" doc:"Required, except in a preview."`
}

func (s *server) reverse(
	ctx context.Context, in *correctionRequest[billing.AccountID, entryReversal],
) (wire.Reversal, error) {
	amount, err := parseOptional("amount", in.Body.Amount, decimal.amount)
	if err != nil {
		return wire.Reversal{}, err
	}
	reverse := s.Store.Reverse
	if in.Preview {
		reverse = s.Store.PreviewReversal
	}
	done, err := reverse(ctx, accounting.Reversal{
		Account: in.ID, Entry: in.Body.Entry, Amount: amount, Reason: in.Body.Reason, Key: in.Key,
	})
	return wire.NewReversal(done), err
}

type writeOff struct {
	Reason   string   `json:"reason,omitempty" doc:"Required, except in a preview."`
	Expected *decimal `json:"expected_amount,omitempty" doc:"Any other debt is refused."`
}

func (s *server) writeOff(ctx context.Context, in *correctionRequest[billing.AccountID, writeOff]) (wire.Entry, error) {
	expected, err := parseOptional("expected_amount", in.Body.Expected, decimal.amount)
	if err != nil {
		return wire.Entry{}, err
	}
	post := s.Store.WriteOff
	if in.Preview {
		post = s.Store.PreviewWriteOff
	}
	entry, err := post(ctx, accounting.WriteOff{Account: in.ID, Expected: expected, Reason: in.Body.Reason, Key: in.Key})
	return wire.NewEntry(entry), err
}
