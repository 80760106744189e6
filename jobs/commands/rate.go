package commands

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/usagefile"
	"meterbook/views/documents"
	"meterbook/views/wire"
)

// Rate prices a usage file, without a database or a clock.
type Rate struct {
	Book   string           `required:"" placeholder:"NAME_OR_FILE" help:"A price book, or the name of a sample."`
	Plan   billing.PlanID   `placeholder:"ID" help:"The plan of every resource (default: the book's)."`
	Region billing.RegionID `placeholder:"ID" help:"The region of every resource (default: the book's first)."`
	From   string           `placeholder:"TIME" help:"When the resources start (default: the start of the first record's period)."`
	To     string           `placeholder:"TIME" help:"When the resources end (default: the end of the last record's period)."`
	JSON   bool             `help:"Print JSON."`
	Usage  usageFile        `embed:""`
}

// Run prints the bills, unless a row is bad.
func (c *Rate) Run(ctx context.Context, console *Console) error {
	defer console.endProgress()
	p, err := c.newFileRater()
	if err != nil {
		return err
	}
	p.subscribe()
	addRows := func(file io.ReaderAt, size int64) error { return c.read(ctx, console, p, file, size) }
	if err := c.Usage.read(addRows); err != nil {
		return err
	}
	if p.refused.Count > 0 {
		c.Usage.listRefusals(console, p.refused)
		return fmt.Errorf("nothing was priced, because of %s", count(p.refused.Count, "bad row"))
	}
	statements, err := p.close()
	if err != nil {
		return err
	}
	write, note := documents.WriteStatements, console.printf
	if c.JSON {
		write, note = writeJSON, console.logf
	}
	if err := write(console, p.book, statements); err != nil {
		return err
	}
	for _, text := range p.notes(statements) {
		note("Note: %s.", text)
	}
	return nil
}

func (c *Rate) newFileRater() (*fileRater, error) {
	b, err := loadBook(c.Book)
	if err != nil {
		return nil, err
	}
	p := &fileRater{book: b, intake: rating.NewIntake(b), run: rating.NewRun(b), subjects: map[billing.ResourceID]bool{}}
	var errs [4]error
	p.plan, errs[0] = b.ChoosePlan(c.Plan)
	p.region, errs[1] = b.ChooseRegion(c.Region)
	p.requested.Start, errs[2] = timeFlag("--from", c.From, b.Zone)
	p.requested.End, errs[3] = timeFlag("--to", c.To, b.Zone)
	return p, errors.Join(errs[:]...)
}

func (c *Rate) read(ctx context.Context, console *Console, p *fileRater, file io.ReaderAt, size int64) error {
	console.progress("Pricing", 0)
	usage, err := usagefile.Open(file, size, p.book, c.Usage.options())
	if err != nil {
		return fmt.Errorf("%s: %w", c.Usage.File, err)
	}
	shown := 0
	for row, err := range usage.Rows() {
		if err != nil {
			return fmt.Errorf("%s: %w", c.Usage.File, err)
		}
		p.add(row)
		if row.Percent > shown {
			shown = row.Percent
			console.progress("Pricing", shown)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func writeJSON(w io.Writer, b *book.Book, statements []rating.Statement) (err error) {
	result := struct {
		Currency money.Currency `json:"currency"`
		Total    money.Amount   `json:"total"`
		Bills    []wire.Rated   `json:"bills"`
	}{Currency: b.Currency, Bills: make([]wire.Rated, len(statements))}
	for i, s := range statements {
		result.Bills[i] = wire.NewRated(s, b.Zone)
		if result.Total, err = money.Sum(result.Total, s.Total); err != nil {
			return fmt.Errorf("add up the bills: %w", err)
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
