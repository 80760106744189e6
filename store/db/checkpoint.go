package db

import (
	"context"
	"log/slog"
	"time"
)

// checkpointPause leaves the writer a chance to copy the last of the log, which only then can be reused.
const checkpointPause = 250 * time.Millisecond

// checkpoint copies SQLite's log into the database while the writer goes on, so that
// little is left when the writer must do it. It runs after commits, until the context ends.
func (db *DB) checkpoint(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-db.committed:
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(checkpointPause):
		}
		if err := db.Run(ctx, SingleRead, func(tx *Tx) error {
			return tx.Exec(`PRAGMA wal_checkpoint(PASSIVE)`)
		}); err != nil {
			slog.DebugContext(ctx, "cannot checkpoint; the writer will", "error", err)
		}
	}
}

func (db *DB) wakeCheckpoint() {
	select {
	case db.committed <- struct{}{}:
	default:
	}
}
