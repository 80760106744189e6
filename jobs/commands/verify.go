package commands

import (
	"context"
	"fmt"

	"meterbook/store"
	"meterbook/store/verify"
)

// Verify is the command that checks a database's bills and ledger.
type Verify struct {
	Database
	ArchiveDir string `placeholder:"FOLDER" help:"The folder of usage archives, if it has moved."`
}

// Run verifies the database, and fails if there is a mismatch.
func (c *Verify) Run(ctx context.Context, console *Console) error {
	return c.With(ctx, store.Options{}, func(s *store.Store) error { return c.verify(ctx, console, s) })
}

func (c *Verify) verify(ctx context.Context, console *Console, s *store.Store) error {
	s.FindArchivesIn(c.ArchiveDir)
	defer console.endProgress()
	result, err := s.Verify(ctx, func(verify.Result) { console.tick("Verifying accounts") })
	for _, mismatch := range result.Mismatches {
		console.logf("%s", mismatch)
	}
	if err != nil {
		return err
	}
	checked := fmt.Sprintf("%s, %s and %s", count(result.Accounts, "account"), count(result.Bills, "bill"),
		count(result.Entries, "ledger line"))
	if len(result.Mismatches) > 0 {
		return fmt.Errorf("found %s in %s", count(len(result.Mismatches), "fault"), checked)
	}
	console.printf("Verified %s: all agree.", checked)
	return nil
}
