package commands

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/jobs/importer"
	"meterbook/store"
)

// Import stores a usage file.
type Import struct {
	Database
	Product billing.ProductID `required:"" placeholder:"ID" help:"The product that the usage belongs to."`
	Account billing.AccountID `placeholder:"ID" help:"Create the resources that are missing, in this account."`
	DryRun  bool              `help:"Report what would be stored, and store nothing."`
	SkipBad bool              `help:"Import the valid rows even if others are invalid."`
	Usage   usageFile         `embed:""`
}

// Run imports the file. It fails if a row is bad, unless --skip-bad is given.
func (c *Import) Run(ctx context.Context, console *Console) error {
	defer console.endProgress()
	request := importer.Request{
		Product: c.Product, Account: c.Account, Options: c.Usage.options(), DryRun: c.DryRun, SkipBad: c.SkipBad,
		Progress: func(stage importer.Stage, percent int) { console.progress(string(stage), percent) },
	}
	return c.Usage.read(func(file io.ReaderAt, size int64) error {
		return c.With(ctx, store.Options{}, func(s *store.Store) error {
			if err := s.CheckSecretKey(ctx); err != nil { // New resources are announced to endpoints and channels.
				return err
			}
			result, err := importer.Run(asOperator(ctx), s, file, size, request)
			if err != nil {
				return fmt.Errorf("import %s: %w", c.Usage.File, err)
			}
			return c.report(console, result)
		})
	})
}

func (c *Import) report(console *Console, r importer.Result) error {
	c.Usage.listRefusals(console, r.Refused)
	for _, source := range slices.Sorted(maps.Keys(r.Elsewhere)) {
		console.logf("Warning: the source %q already has %s of this file. "+
			"If they are the same records, they are billed twice unless you give --source %q.",
			source, count(r.Elsewhere[source], "id"), source)
	}
	stored, created := "stored", "Created"
	if !r.Committed {
		stored = "to store"
		created = "Would create"
	}
	console.printf("Read %s: %d %s, %s, %d refused.", count(r.Rows, "row"), r.Stored, stored,
		count(r.Duplicates, "duplicate"), r.Refused.Count)
	if len(r.Created) > 0 {
		console.printf("%s %s in the account %s.", created, count(len(r.Created), "resource"), c.Account)
	}
	if r.Stored > 0 && r.CostKnown {
		console.printf("On their own, the new rows cost about %s %s.", r.Cost, r.Currency)
		if r.CostIsRough {
			console.printf("That is approximate: monthly tiers, included usage and credit also depend on the month's other usage.")
		}
	}
	switch bad := count(r.Refused.Count, "bad row"); {
	case r.Refused.Count > 0 && !c.SkipBad && r.Committed:
		return fmt.Errorf("the database changed during the import, which left %s; the others were stored", bad)
	case r.Refused.Count > 0 && !c.SkipBad:
		return fmt.Errorf("nothing was stored, because of %s; fix the file, or use --skip-bad", bad)
	case c.DryRun:
		console.printf("This was a dry run: nothing was stored.")
	}
	return nil
}
