package admin

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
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
	digest, isNew, err := receiveUpload(c, u)
	if err != nil {
		return shown, err
	}
	edition, err := c.Page.Catalog.Choose(page.Field[billing.ProductID](c, "product"), c.Page.Now)
	switch confirmed := c.Text("confirm"); {
	case err != nil:
		return shown, err
	case confirmed != "" && confirmed == u.Imported:
		return view.Import{Name: u.Name, Outcome: importOutcome(u.Result)}, nil
	case digest == "":
		return shown, billing.Invalidf("file", "is missing")
	case digest != u.Digest:
		return shown, billing.Invalidf("file", "is no longer on this server; upload it again")
	}
	shown = view.Import{Name: u.Name, Digest: digest}
	isNew = isNew || c.Text("mapped_for") != view.MappedFor(edition.Product, c.Text("sheet"), c.Text("encoding"))
	if shown.Mapping, err = readMapping(c, u.Parts[0], edition.Book, isNew); err != nil {
		return shown, err
	}
	request := importer.Request{
		Product: edition.Product, Account: page.Field[billing.AccountID](c, "account"),
		Options: usagefile.Options{Mapping: &shown.Mapping.Mapping},
		SkipBad: c.Text("skip_bad") != "", Backdate: c.Text("backdate") != "", Reason: c.Text("reason"),
	}
	if shown.Choices, err = hashChoices(digest, request); err != nil {
		return shown, err
	}
	request.DryRun = c.Text("confirm") != shown.Choices
	err = runImport(c, u, request, &shown)
	return shown, err
}

// hashChoices identifies a file with all that decides what it costs. Lists count in any order, since a mapping that
// was remembered comes back from the form in another.
func hashChoices(digest string, r importer.Request) (string, error) {
	m := *r.Options.Mapping
	m.Columns = slices.SortedFunc(slices.Values(m.Columns), func(a, b book.Column) int { return cmp.Compare(a.Key, b.Key) })
	m.Ignore = slices.Compact(slices.Sorted(slices.Values(m.Ignore)))
	mapping, err := json.Marshal(m)
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %t %s", digest, r.Product, r.Account, r.Backdate, mapping))
	return hex.EncodeToString(sum[:]), err
}

func runImport(c *page.Context, u *importer.Upload, request importer.Request, shown *view.Import) error {
	ctx := c.Ctx
	if !request.DryRun {
		ctx = context.WithoutCancel(ctx) // A closed tab must not leave half a file stored.
	}
	result, err := importer.RunAll(ctx, c.Store, u.Parts, request)
	shown.Mapping.Unmapped = result.Report.Unmapped
	switch {
	case billing.CodeOf(err) == billing.NotFound:
		return billing.Invalidf("account", "%.60q is not a known customer ID", request.Account)
	case len(result.Report.Unmapped) > 0:
		return billing.Invalidf("", "some columns are not read, and may be what the rows are priced by; "+
			"say below what each is, or ignore it")
	case err != nil:
		return err
	}
	shown.Outcome = importOutcome(result)
	if result.Committed {
		u.Imported = shown.Choices
		u.Result = result
		return errors.Join(rememberMapping(c, shown.Mapping, result.Report), u.Drop())
	} else if !request.DryRun {
		return billing.Invalidf("", "nothing was imported because some rows are invalid; fix the file, or skip those rows")
	}
	return nil
}

// receiveUpload saves the form's files and returns their digest. With none, it returns that of the earlier upload.
func receiveUpload(c *page.Context, u *importer.Upload) (digest string, isNew bool, _ error) {
	form := c.Request().MultipartForm
	if form == nil || len(form.File["file"]) == 0 {
		return c.Text("digest"), false, nil
	}
	save := u.Replace
	var names []string
	for _, header := range form.File["file"] {
		file, err := header.Open()
		if err != nil {
			return "", true, fmt.Errorf("opening the uploaded file: %w", err)
		}
		if err := errors.Join(save(header.Filename, file), file.Close()); err != nil {
			return "", true, err
		}
		save = u.Add
		names = append(names, header.Filename)
	}
	u.Name = c.Page.List(names)
	return u.Digest, true, nil
}

func importOutcome(r importer.Result) *view.ImportOutcome {
	o := &view.ImportOutcome{
		Committed: r.Committed, Rows: int64(r.Rows), New: int64(r.Stored), Duplicates: int64(r.Duplicates),
		Refused: int64(r.Refused.Count),
		Created: r.Created, Elsewhere: r.Elsewhere, Cost: r.Cost, Currency: r.Currency, CostKnown: r.CostKnown,
		CostIsRough: r.CostIsRough, Notes: r.Report.Notes, Skipped: int64(r.Report.Skipped), TooEarly: int64(r.TooEarly),
	}
	for _, moved := range r.Backdated {
		o.Backdated = append(o.Backdated, view.MovedStart(moved))
	}
	for _, refusal := range r.Refused.First {
		o.Refusals = append(o.Refusals, view.BadRow(refusal))
	}
	return o
}
