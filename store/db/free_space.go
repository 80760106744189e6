package db

import "context"

// maxBytesToRewrite limits how long ClearFreeSpace keeps the writers waiting.
const maxBytesToRewrite = 256 << 20

// ClearFreeSpace rewrites a SQLite file and empties its log, so that no deleted value is left in them, and reports
// whether it did. It leaves a large file, and PostgreSQL, to the operator.
func (db *DB) ClearFreeSpace(ctx context.Context) (bool, error) {
	if db.postgres {
		return false, nil
	}
	var size int64
	err := db.sql.QueryRowContext(ctx, `SELECT page_count * page_size FROM pragma_page_count, pragma_page_size`).Scan(&size)
	if err != nil || size > maxBytesToRewrite {
		return false, err
	}
	err = db.Vacuum(ctx, nil)
	return err == nil, err
}
