package system

import (
	"context"
)

// Ready fails unless the database answers, is not read-only, and has secrets that this store can read.
func (s *Service) Ready(ctx context.Context) error {
	if err := s.db.Raw.CheckWritable(ctx); err != nil {
		return err
	}
	return s.CheckSecretKey(ctx)
}
