// Package backup takes a SQLite database's scheduled backups. The files in the folder say when the next is due, so
// restarts neither skip nor repeat one.
package backup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"meterbook/store"
)

// Schedule says how often a database is backed up, and where to.
type Schedule struct {
	Store    *store.Store
	Database string // The store's path.
	Folder   string
	Every    time.Duration
	Keep     int // At least 1.

	failedAt time.Time
}

// nameLayout is the time layout of a backup's file name. Files with other names are never deleted.
const nameLayout = "meterbook-20060102T150405Z.db"

// retryWait is the pause after a failure, so that a backup that does not fit does not fill the disk every minute.
const retryWait = 15 * time.Minute

// Run takes a backup if one is due, and then deletes the oldest. A failure alerts the staff.
func (s *Schedule) Run(ctx context.Context) (store.Done, error) {
	now := time.Now().UTC()
	if now.Sub(s.Newest()) < s.Every || now.Sub(s.failedAt) < retryWait {
		return store.Done{}, nil
	}
	if err := s.take(ctx, now); err != nil {
		s.failedAt = now
		return store.Done{}, s.Store.AlertBackupFailure(ctx, fmt.Errorf("back up to %s: %w", s.Folder, err))
	}
	return store.Done{Count: 1}, nil
}

func (s *Schedule) take(ctx context.Context, now time.Time) error {
	if err := os.MkdirAll(s.Folder, 0o700); err != nil {
		return err
	}
	if err := store.Backup(ctx, s.Database, s.path(now)); err != nil {
		return err
	}
	taken, err := s.list()
	for _, old := range taken[:max(0, len(taken)-s.Keep)] {
		err = errors.Join(err, os.Remove(s.path(old)))
	}
	return err
}

func (s *Schedule) path(taken time.Time) string {
	return filepath.Join(s.Folder, taken.Format(nameLayout))
}

// Newest returns when the last backup was taken, or the zero time if none can be found.
func (s *Schedule) Newest() time.Time {
	if taken, err := s.list(); err == nil && len(taken) > 0 {
		return taken[len(taken)-1]
	}
	return time.Time{}
}

// list returns the backups' times, oldest first. It skips those in the future, which would delay every later backup.
func (s *Schedule) list() (taken []time.Time, err error) {
	files, err := os.ReadDir(s.Folder)
	for _, file := range files {
		if at, err := time.Parse(nameLayout, file.Name()); err == nil && !at.After(time.Now()) {
			taken = append(taken, at)
		}
	}
	return taken, err
}
