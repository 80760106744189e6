package commands

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"meterbook/billing"
	"meterbook/billing/movein"
	"meterbook/billing/usagefile"
	"meterbook/store"
	imports "meterbook/store/movein"
	"meterbook/views/locale"
	view "meterbook/views/movein"
	"meterbook/views/sheet"
)

// ImportCustomers takes over existing customers from a spreadsheet.
type ImportCustomers struct {
	Database
	File          string       `arg:"" optional:"" help:"A CSV or xlsx file like the template; - for standard input."`
	Template      sheet.Format `env:"-" placeholder:"FORMAT" help:"Print the template instead: csv or xlsx."`
	DryRun        bool         `env:"-" help:"Report what would be stored and what would follow, and store nothing."`
	IgnoreUnknown bool         `env:"-" help:"Pass over the columns that the template does not have."`
	Dates         string       `placeholder:"ORDER" help:"The date order, if it cannot be detected: dmy, mdy or ymd."`
	Decimal       string       `placeholder:"MARK" help:"The decimal mark, if it cannot be detected: point or comma."`
	Timezone      string       `env:"-" placeholder:"ZONE" help:"The zone of times that name none (default: the price book's)."`
	Encoding      string       `placeholder:"NAME" help:"The code page, like gbk or windows-1250."`
	Sheet         string       `placeholder:"NAME" help:"The sheet, if several hold customers."`
	Translations
}

// Help explains the file.
func (*ImportCustomers) Help() string {
	return "A row gives an account, its opening cash, credit or debt, and optionally a resource and a running " +
		"subscription. Further rows of the same account add more of those. Nothing is charged for what was paid elsewhere. " +
		"The whole file is stored or none of it, and a second run adds only what is new."
}

// Run imports the file. It fails, and stores nothing, if the file has any problem.
func (c *ImportCustomers) Run(ctx context.Context, console *Console) error {
	switch {
	case c.File == "" && (c.Template == sheet.CSV || c.Template == sheet.XLSX):
		return view.WriteTemplate(console, c.Template)
	case c.File == "" || c.Template != "":
		return errors.New("give either a file, or --template csv or --template xlsx")
	}
	if err := c.InstallLocales(ctx); err != nil {
		return err
	}
	request := imports.Request{Name: filepath.Base(c.File), Preview: c.DryRun, Options: movein.Options{
		Dates: c.Dates, Decimal: c.Decimal, Encoding: c.Encoding, Sheet: c.Sheet, Timezone: c.Timezone,
		IgnoreUnknown: c.IgnoreUnknown,
	}}
	return withFile(c.File, func(file io.ReaderAt, size int64) error {
		request.File, request.Size = file, size
		return c.With(ctx, store.Options{}, func(s *store.Store) error {
			if err := s.CheckSecretKey(ctx); err != nil { // What is new is announced to endpoints.
				return err
			}
			s.SetLanguages(locale.Languages())
			preview, err := s.ImportCustomers(asOperator(ctx), request)
			if err != nil {
				return fmt.Errorf("import %s: %w", c.File, err)
			}
			return c.report(console, preview)
		})
	})
}

func (c *ImportCustomers) report(console *Console, p movein.Preview) error {
	logNotes(console, usagefile.Report{Notes: p.Notes})
	for _, problem := range p.Problems.First {
		console.logf("%s: %s", c.File, problem)
	}
	if more := p.Problems.Count - len(p.Problems.First); more > 0 {
		console.logf("%s: and %d more", c.File, more)
	}
	if p.Problems.Count > 0 {
		return fmt.Errorf("nothing was stored, because of %s", count(p.Problems.Count, "problem"))
	}

	console.printf("Read %s.", count(p.Rows, "row"))
	if len(p.Known) > 0 {
		console.printf("Imported before, and left as they are: %s.", countRecords(p.Known))
	}
	if !p.CanImport() {
		console.printf("There is nothing new.")
		return nil
	}
	console.printf("New: %s.", countRecords(p.New))
	l := locale.New(billing.English, "", time.UTC)
	for _, t := range p.Totals {
		console.printf("%s: cash %s, credit %s, debt %s, recurring %s a month, renewals within %d days %s.", t.Currency,
			l.Price(t.Cash, t.Currency), l.Price(t.Credit, t.Currency), l.Price(t.Debt, t.Currency),
			l.Headline(t.Recurring, t.Currency), movein.SoonDays, l.Headline(t.Renewals, t.Currency))
		if t.BackBilledUnknown {
			console.printf("%s: what is billed for the past cannot be estimated.", t.Currency)
		} else if !t.BackBilled.IsZero() {
			console.printf("%s: about %s is billed for the past, with tax.", t.Currency, l.Headline(t.BackBilled, t.Currency))
		}
	}
	for _, sentence := range view.NextSteps(l, p) {
		console.printf("%s", sentence)
	}
	if c.DryRun {
		console.printf("This was a dry run: nothing was stored.")
	} else {
		console.printf("All of it was stored.")
	}
	return nil
}

func countRecords(counts movein.Counts) string {
	return count(counts[movein.AccountKind], "account") + ", " + count(counts[movein.ResourceKind], "resource") + " and " +
		count(counts[movein.SubscriptionKind], "subscription")
}
