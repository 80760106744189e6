package commands

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/usagefile"
	"meterbook/views/documents"
	"meterbook/views/locale"
	"meterbook/views/wire"
)

// Rate prices a usage file, without a database or a clock.
type Rate struct {
	Book    string           `required:"" placeholder:"NAME_OR_FILE" help:"A price book, or the name of a sample."`
	Plan    billing.PlanID   `placeholder:"ID" help:"The plan of every resource (default: the book's)."`
	Region  billing.RegionID `placeholder:"ID" help:"The region of every resource (default: the book's first)."`
	From    string           `placeholder:"TIME" help:"When the resources start (default: the start of the first record's period)."`
	To      string           `placeholder:"TIME" help:"When the resources end (default: the end of the last record's period)."`
	JSON    bool             `help:"Print JSON."`
	SkipBad bool             `env:"-" help:"Price the valid rows even if others are invalid."`
	Usage   usageFile        `embed:""`
}

// Run prints the bills, unless a row is bad or a column may be a priced field.
func (c *Rate) Run(ctx context.Context, console *Console) error {
	defer console.endProgress()
	p, err := c.newFileRater()
	if err != nil {
		return err
	}
	var report usagefile.Report
	err = c.Usage.read(func(files []usagefile.Input, options usagefile.Options) (err error) {
		if report, err = addRows(ctx, console, p, files, options); err != nil {
			return fmt.Errorf("%s%w", c.Usage.prefix(), err)
		}
		return nil
	})
	if err == nil {
		c.Usage.listRefusals(console, p.refused)
	}
	if err == nil && p.refused.Count > 0 && !c.SkipBad {
		err = fmt.Errorf("nothing was priced, because of %s; fix the file, or use --skip-bad", count(p.refused.Count, "bad row"))
	}
	if err != nil {
		logNotes(console, report)
		return err
	}
	if err := p.close(); err != nil {
		return err
	}
	write, note := writeText, console.printf
	if c.JSON {
		write, note = writeJSON, console.logf
	}
	if err := write(console, p); err != nil {
		return err
	}
	for _, text := range append(fileNotes(report), p.notes()...) {
		note("Note: %s.", text)
	}
	return nil
}

func (c *Rate) newFileRater() (*fileRater, error) {
	b, err := loadBook(c.Book)
	if err != nil {
		return nil, err
	}
	p := &fileRater{
		book: b, intake: rating.NewIntake(b), owners: billing.Owners{}, accounts: map[billing.AccountID]*ratedAccount{},
	}
	var errs [4]error
	p.plan, errs[0] = b.ChoosePlan(c.Plan)
	p.region, errs[1] = b.ChooseRegion(c.Region)
	p.requested.Start, errs[2] = timeFlag("--from", c.From, b.Zone)
	p.requested.End, errs[3] = timeFlag("--to", c.To, b.Zone)
	return p, errors.Join(errs[:]...)
}

func addRows(
	ctx context.Context, console *Console, p *fileRater, files []usagefile.Input, options usagefile.Options,
) (report usagefile.Report, _ error) {
	console.progress("Pricing", 0)
	usage, err := usagefile.OpenAll(files, p.book, options)
	if err != nil {
		return report, err
	}
	err = addPass(ctx, console, p, usage)
	if err == nil && p.learnedOwnerLate() {
		p.restart()
		err = addPass(ctx, console, p, usage)
	}
	if err != nil {
		return report, err
	}
	report = usage.Report()
	return report, report.Err()
}

func addPass(ctx context.Context, console *Console, p *fileRater, usage *usagefile.File) error {
	shown := 0
	for row, err := range usage.Rows() {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		p.add(row)
		if row.Percent > shown {
			shown = row.Percent
			console.progress("Pricing", shown)
		}
	}
	return nil
}

// writeText writes each account's bills, with a heading and a total of all if the file names accounts.
func writeText(w io.Writer, p *fileRater) error {
	if len(p.owners) == 0 {
		return documents.WriteStatements(w, p.book, p.account("").statements)
	}
	for id, a := range p.inOrder() {
		if _, err := fmt.Fprintf(w, "Account: %s\n\n", cmp.Or(id, "(none)")); err != nil {
			return err
		}
		if err := documents.WriteStatements(w, p.book, a.statements); err != nil {
			return err
		}
		if _, err := fmt.Fprintln(w); err != nil {
			return err
		}
	}
	total := locale.New(billing.English, "", p.book.Zone).Billed(p.total, p.book)
	_, err := fmt.Fprintf(w, "Total of %s: %s\n", count(len(p.accounts), "account"), total)
	return err
}

func writeJSON(w io.Writer, p *fileRater) error {
	type accountBill struct {
		Account billing.AccountID `json:"account,omitempty"`
		wire.Rated
	}
	result := struct {
		Currency money.Currency `json:"currency"`
		Total    money.Amount   `json:"total"`
		Bills    []accountBill  `json:"bills"`
	}{Currency: p.book.Currency, Total: p.total, Bills: []accountBill{}}
	for id, a := range p.inOrder() {
		for _, s := range a.statements {
			result.Bills = append(result.Bills, accountBill{id, wire.NewRated(s, p.book.Zone)})
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
