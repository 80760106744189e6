package commands

import (
	"context"
	"errors"
	"fmt"
	"time"

	"meterbook/billing/calendar"
	"meterbook/store"
	"meterbook/store/metering"
)

// durationFlag is a length of time, written as in a price book.
type durationFlag struct{ length time.Duration }

func (w *durationFlag) UnmarshalText(text []byte) (err error) {
	if len(text) > 0 {
		w.length, err = calendar.ParseWait(string(text))
	}
	return err
}

// Archives are the flags for moving old usage out of the database.
type Archives struct {
	ArchiveDir   string       `placeholder:"FOLDER" help:"The folder of usage archives."`
	ArchiveAfter durationFlag `placeholder:"AGE" help:"Archive usage this long after its period ends, like 400d."`
}

// minArchiveDays leaves the last month's usage to estimates, advice and late events.
const minArchiveDays = 35

// Retention validates the flags and returns the retention policy, or nil if nothing is to be archived.
func (a Archives) Retention() (*metering.Retention, error) {
	switch {
	case a.ArchiveAfter.length == 0:
		return nil, nil
	case a.ArchiveAfter.length < minArchiveDays*24*time.Hour:
		return nil, fmt.Errorf("--archive-after must be at least %dd", minArchiveDays)
	case a.ArchiveDir == "":
		return nil, errors.New("--archive-after needs --archive-dir")
	}
	return &metering.Retention{Folder: a.ArchiveDir, After: a.ArchiveAfter.length}, nil
}

// Archive is the command that archives old usage once, as a server with the same flags does every hour.
type Archive struct {
	Database
	Archives
}

// Run archives what is old enough. It is safe while a server is running.
func (c *Archive) Run(ctx context.Context, console *Console) error {
	retention, err := c.Retention()
	if err != nil {
		return err
	} else if retention == nil {
		return errors.New("--archive-dir and --archive-after are required")
	}
	return c.With(ctx, store.Options{}, func(s *store.Store) error {
		done, err := s.Archive(ctx, *retention)
		console.printf("Wrote %s to %s.", count(done.Count, "archive"), c.ArchiveDir)
		return err
	})
}
