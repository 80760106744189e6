package commands

import (
	"context"
	"fmt"

	"meterbook/store"
	"meterbook/store/verify"
)

// Verify proves a database's bills and ledger.
type Verify struct {
	Database
	ArchiveDir string `placeholder:"FOLDER" help:"Where the archives of old usage are, if they have moved."`
}

// Run fails if there is a mismatch.
func (c *Verify) Run(ctx context.Context, console *Console) error {
	return c.With(ctx, store.Options{}, func(s *store.Store) error { return c.verify(ctx, console, s) })
}

func (c *Verify) verify(ctx context.Context, console *Console, s *store.Store) error {
	s.FindArchivesIn(c.ArchiveDir)
	defer console.endProgress()
	proof, err := s.Verify(ctx, func(verify.Result) { console.tick("Verifying accounts") })
	for _, mismatch := range proof.Mismatches {
		console.remarkf("%s", mismatch)
	}
	if err != nil {
		return err
	}
	checked := fmt.Sprintf("%s, %s and %s", count(proof.Accounts, "account"), count(proof.Bills, "bill"), count(proof.Entries, "ledger line"))
	if len(proof.Mismatches) > 0 {
		return fmt.Errorf("found %s in %s", count(len(proof.Mismatches), "fault"), checked)
	}
	console.printf("Verified %s: all agree.", checked)
	return nil
}
