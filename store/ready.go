package store

import "context"

// Ready fails unless the database answers and is not read-only.
func (s *Store) Ready(ctx context.Context) error {
	if err := s.db.CheckWritable(ctx); err != nil {
		return err
	}
	_, err := s.Status(ctx)
	return err
}
