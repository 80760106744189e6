package rerate

import (
	"context"

	"meterbook/store/internal/txn"
)

// AccountsPerBatch is the limit that tests must exceed.
const AccountsPerBatch = accountsPerBatch

// Step takes one step of a re-rating, and settles nothing.
func (s *Service) Step(ctx context.Context) (bool, error) { return txn.Write(ctx, s.db, step) }
