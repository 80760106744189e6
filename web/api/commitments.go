package api

import (
	"cmp"
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/commitment"
	"meterbook/billing/explore"
	"meterbook/store/system"
	"meterbook/views/wire"
)

type newCommitment struct {
	ID       billing.CommitmentID `json:"id" doc:"Unique within the account."`
	Product  billing.ProductID    `json:"product"`
	Amount   decimal              `json:"amount" doc:"For each span, after discount and before tax."`
	Months   int                  `json:"months" doc:"The length of a span."`
	StartsAt time.Time            `json:"starts_at" doc:"The start of one of the product's periods."`
	Repeat   bool                 `json:"repeat,omitempty" doc:"Each span is followed by another, until the commitment is ended."`
}

func (s *server) createCommitment(ctx context.Context, in *struct {
	ID   billing.AccountID `path:"id"`
	Body newCommitment
}) (wire.Commitment, error) {
	n := in.Body
	amount, errAmount := n.Amount.amount("amount")
	startsAt, errStart := optionalTime("starts_at", &n.StartsAt)
	if err := cmp.Or(errAmount, errStart); err != nil {
		return wire.Commitment{}, err
	}
	if _, err := s.Store.CreateCommitment(ctx, commitment.Commitment{
		ID: n.ID, Account: in.ID, Product: n.Product, Amount: amount, Months: n.Months, StartsAt: startsAt, Repeat: n.Repeat,
	}); err != nil {
		return wire.Commitment{}, err
	}
	return s.getCommitment(ctx, &commitmentPath{in.ID, n.ID})
}

func (s *server) listCommitments(ctx context.Context, in *byID[billing.AccountID]) (wire.List[wire.Commitment], error) {
	all, err := s.Store.Commitments(ctx, in.ID, explore.Thorough)
	return withStatus(ctx, s, err, func(status system.Status) wire.List[wire.Commitment] {
		return wire.NewList(billing.Page[commitment.Progress]{Items: all}, func(p commitment.Progress) wire.Commitment {
			return wire.NewCommitment(p, status.Catalog, status.Now)
		})
	})
}

type commitmentPath struct {
	Account    billing.AccountID    `path:"id"`
	Commitment billing.CommitmentID `path:"commitment"`
}

func (s *server) getCommitment(ctx context.Context, in *commitmentPath) (wire.Commitment, error) {
	list, err := s.listCommitments(ctx, &byID[billing.AccountID]{in.Account})
	i := slices.IndexFunc(list.Items, func(c wire.Commitment) bool { return c.ID == in.Commitment })
	if i < 0 {
		return wire.Commitment{}, cmp.Or(err, billing.Missing("commitment", in.Commitment))
	}
	return list.Items[i], nil
}

func (s *server) endCommitment(ctx context.Context, in *struct {
	Account    billing.AccountID    `path:"id"`
	Commitment billing.CommitmentID `path:"commitment"`
	EndsAt     string               `query:"ends_at" doc:"The start or end of a span; by default the end of the one in progress. Later spans are waived, and any shortfall billed for them is refunded."`
}) (wire.Commitment, error) {
	endsAt, err := queryTime("ends_at", in.EndsAt, time.UTC)
	if err != nil {
		return wire.Commitment{}, err
	}
	if _, err := s.Store.EndCommitment(ctx, in.Account, in.Commitment, endsAt); err != nil {
		return wire.Commitment{}, err
	}
	return s.getCommitment(ctx, &commitmentPath{in.Account, in.Commitment})
}
