package admin

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/jobs/importer"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountImport(r *page.Router) {
	spool := new(importer.Spool)
	r.GET("/admin/import", page.StaffSees, func(c *page.Context) error {
		return c.Show(view.ImportPage(c.Page, view.Import{}))
	})
	r.Upload("/admin/import", page.StaffBills, view.MaxImportMiB, func(c *page.Context) error {
		var shown view.Import
		err := spool.With(c.Page.User.ID, func(u *importer.Upload) (err error) {
			shown, err = importUpload(c, u)
			return err
		})
		if err != nil && !c.SetFormError(err) {
			return err
		}
		return c.Show(view.ImportPage(c.Page, shown))
	})
}

// importUpload stores a file only if the form confirms a preview of the same content with the same choices.
func importUpload(c *page.Context, u *importer.Upload) (shown view.Import, err error) {
	digest, err := receiveUpload(c, u)
	if err != nil {
		return shown, err
	}
	request := importer.Request{
		Product: page.Field[billing.ProductID](c, "product"), Account: page.Field[billing.AccountID](c, "account"),
		Options: usagefile.Options{
			Source: page.Field[billing.Source](c, "source"), Dates: c.Text("dates"), Decimal: c.Text("decimal"),
			Encoding: c.Text("encoding"), Sheet: c.Text("sheet"),
		},
		SkipBad: c.Text("skip_bad") != "",
	}
	choices := fmt.Sprintf("%x",
		sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q", digest, request.Product, request.Account, request.Options)))
	request.DryRun = c.Text("confirm") != choices
	switch {
	case !request.DryRun && u.Imported == choices:
		return view.Import{Name: u.Name, Outcome: importOutcome(u.Result)}, nil
	case digest == "":
		return shown, billing.Invalidf("file", "is missing")
	case digest != u.Digest:
		return shown, billing.Invalidf("file", "is no longer on this server; upload it again")
	}
	shown = view.Import{Name: u.Name, Digest: digest, Choices: choices}
	ctx := c.Ctx
	if !request.DryRun {
		ctx = context.WithoutCancel(ctx) // A closed tab must not leave half a file stored.
	}
	result, err := importer.Run(ctx, c.Store, u.File, u.Size, request)
	if billing.CodeOf(err) == billing.NotFound {
		return shown, billing.Invalidf("account", "%.60q is not a known customer ID", request.Account)
	} else if err != nil {
		return shown, err
	}
	shown.Outcome = importOutcome(result)
	if result.Committed {
		u.Imported = choices
		u.Result = result
		return shown, u.Drop()
	} else if !request.DryRun {
		return shown, billing.Invalidf("", "nothing was imported because some rows are invalid; fix the file, or skip those rows")
	}
	return shown, nil
}

// receiveUpload saves the form's file and returns its digest. With no file, it returns that of the earlier upload.
func receiveUpload(c *page.Context, u *importer.Upload) (string, error) {
	form := c.Request().MultipartForm
	if form == nil || len(form.File["file"]) == 0 {
		return c.Text("digest"), nil
	}
	file, err := form.File["file"][0].Open()
	if err != nil {
		return "", fmt.Errorf("opening the uploaded file: %w", err)
	}
	err = errors.Join(u.Replace(form.File["file"][0].Filename, file), file.Close())
	return u.Digest, err
}

func importOutcome(r importer.Result) *view.ImportOutcome {
	o := &view.ImportOutcome{
		Committed: r.Committed, Rows: int64(r.Rows), New: int64(r.Stored), Duplicates: int64(r.Duplicates),
		Refused: int64(r.Refused.Count),
		Created: r.Created, Elsewhere: r.Elsewhere, Cost: r.Cost, Currency: r.Currency, CostKnown: r.CostKnown,
		CostIsRough: r.CostIsRough,
	}
	for _, refusal := range r.Refused.First {
		o.Refusals = append(o.Refusals, view.BadRow(refusal))
	}
	return o
}
