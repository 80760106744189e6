package store

import "meterbook/store/db"

// Database lets a test take the store's connections.
func (s *Store) Database() *db.DB { return s.db }
