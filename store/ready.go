package store

import "context"

// Ready fails unless the database answers, is not read-only, and has secrets that this store can read.
func (s *Store) Ready(ctx context.Context) error {
	if err := s.db.CheckWritable(ctx); err != nil {
		return err
	}
	return s.CheckSecretKey(ctx)
}
