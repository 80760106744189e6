package commands

import (
	"context"
	"errors"
	"fmt"
	"os"

	"meterbook/billing/operations"
	"meterbook/jobs/backup"
	"meterbook/store"
)

// Backup copies a SQLite database.
type Backup struct {
	Database
	File  string `arg:"" help:"The file to write."`
	Force bool   `help:"Replace the file if it exists."`
}

// Run writes the backup. It is safe while a server is running.
func (c *Backup) Run(ctx context.Context, console *Console) error {
	if exists(c.File) && !c.Force {
		return fmt.Errorf("%s already exists; choose another file, or use --force to replace it", c.File)
	}
	if err := store.Backup(ctx, c.Location, c.File); err != nil {
		return err
	}
	console.printf("Backed %s up to %s.", c.Location, c.File)
	c.warnOfBackupKey(ctx, console, c.File)
	return nil
}

// Restore makes a SQLite database from a backup.
type Restore struct {
	Database
	File  string `arg:"" help:"A backup."`
	Force bool   `help:"Replace the database if it exists. The old one is kept beside it."`
}

// Run restores the backup. It refuses a database that a server has open.
func (c *Restore) Run(ctx context.Context, console *Console) error {
	if exists(c.Location) && !c.Force {
		return fmt.Errorf("%s already exists; choose another --database, or use --force to replace it", c.Location)
	}
	if info, err := os.Stat(c.Location); err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder; --database must name a file", c.Location)
	}
	if err := c.checkBackupKey(ctx, console, c.File); err != nil {
		return err
	}
	replaced, err := store.Restore(ctx, c.File, c.Location)
	if replaced != "" {
		console.printf("The old database is now %s.", replaced)
	}
	if err == nil {
		console.printf("Restored %s to %s.", c.File, c.Location)
		explainRestore(console)
	}
	return err
}

// AfterRestore prepares a database that was restored with other tools.
type AfterRestore struct{ Database }

// Run prepares the database. It must be done before a server starts.
func (c *AfterRestore) Run(ctx context.Context, console *Console) error {
	return c.With(ctx, store.Options{}, func(s *store.Store) error {
		r, err := s.AfterRestore(asOperator(ctx))
		if err == nil {
			console.printf("The database is ready to serve. Its next invoice is %s.", r.NextInvoice())
			explainRestore(console)
		}
		return err
	})
}

func explainRestore(console *Console) {
	console.printf("Numbers continue in a new range, collections pause for %.0f hours, and everyone must sign in again.",
		operations.RestorePause.Hours())
	console.printf("The console lists what to do, at /admin/restore: enter payments, send usage again, and review keys and users.")
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Backups are a server's flags for scheduled backups.
type Backups struct {
	BackupDir   string       `placeholder:"FOLDER" help:"Back up a SQLite database into this folder."`
	BackupEvery durationFlag `default:"1d" help:"How often to back up, like 30m, 6h or 1d."`
	BackupKeep  int          `default:"14" help:"How many backups to keep."`
}

// Schedule validates the flags and returns the backup schedule, or nil if no backups are wanted.
func (b Backups) Schedule(s *store.Store, d Database) (*backup.Schedule, error) {
	switch {
	case b.BackupDir == "":
		return nil, nil
	case store.IsPostgres(d.Location):
		return nil, errors.New("--backup-dir is for SQLite; back up PostgreSQL with pg_dump")
	case b.BackupKeep < 1:
		return nil, errors.New("--backup-keep must be at least 1")
	}
	return &backup.Schedule{
		Store: s, Database: d.Location, Folder: b.BackupDir, Every: b.BackupEvery.length, Keep: b.BackupKeep,
	}, nil
}
