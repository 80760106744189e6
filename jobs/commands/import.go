package commands

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/jobs/importer"
	"meterbook/store"
)

// Import stores a usage file.
type Import struct {
	Database
	Product  billing.ProductID `required:"" placeholder:"ID" help:"The product that the usage belongs to."`
	Account  billing.AccountID `placeholder:"ID" help:"Create the resources that are missing, in this account, unless a row names one."`
	DryRun   bool              `help:"Report what would be stored, and store nothing."`
	SkipBad  bool              `help:"Import the valid rows even if others are invalid."`
	Backdate bool              `env:"-" help:"Move the start of each resource that has earlier rows. Try it with --dry-run first."`
	Reason   string            `env:"-" placeholder:"TEXT" help:"Why, for the audit log (default: imported history)."`
	Usage    usageFile         `embed:""`
}

// Run imports the file. It fails if a row is bad, unless --skip-bad is given.
func (c *Import) Run(ctx context.Context, console *Console) error {
	defer console.endProgress()
	request := importer.Request{
		Product: c.Product, Account: c.Account, DryRun: c.DryRun, SkipBad: c.SkipBad, Backdate: c.Backdate, Reason: c.Reason,
		Progress: func(stage importer.Stage, percent int) { console.progress(string(stage), percent) },
	}
	return c.Usage.read(func(files []usagefile.Input, options usagefile.Options) error {
		request.Options = options
		return c.With(ctx, store.Options{}, func(s *store.Store) error {
			if err := s.CheckSecretKey(ctx); err != nil { // New resources are announced to endpoints and channels.
				return err
			}
			result, err := importer.RunAll(asOperator(ctx), s, files, request)
			logNotes(console, result.Report)
			if err != nil {
				return fmt.Errorf("import %s%w", c.Usage.prefix(), err)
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
	stored, created, moved := "stored", "Created", "Moved"
	if !r.Committed {
		stored = "to store"
		created = "Would create"
		moved = "Would move"
	}
	skipped, owner := "", "the account "+string(c.Account)
	if r.Report.Skipped > 0 {
		skipped = fmt.Sprintf(", %d skipped", r.Report.Skipped)
	}
	if r.NamesAccounts {
		owner = "the accounts that the rows name"
	}
	console.printf("Read %s: %d %s, %s, %d refused%s.", count(r.Rows+r.Report.Skipped, "row"), r.Stored, stored,
		count(r.Duplicates, "duplicate"), r.Refused.Count, skipped)
	if len(r.Created) > 0 {
		console.printf("%s %s in %s.", created, count(len(r.Created), "resource"), owner)
	}
	for _, b := range r.Backdated {
		console.printf("%s the start of %s from %s to %s.", moved, b.Resource,
			b.Was.UTC().Format(time.RFC3339), b.Start.UTC().Format(time.RFC3339))
	}
	if r.TooEarly > 0 {
		console.logf("Note: to import the %s from before a resource's start, give --backdate; "+
			"with --dry-run it shows what that will cost.", count(r.TooEarly, "row"))
	}
	if r.Stored > 0 && r.CostKnown {
		console.printf("On their own, the new rows cost about %s %s.", r.Cost, r.Currency)
		if len(r.Backdated) > 0 {
			console.printf("That includes the charges for the time that the earlier starts add.")
		}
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
