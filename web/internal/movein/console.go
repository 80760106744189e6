// Package movein is the console's page that imports customers.
package movein

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"

	"meterbook/billing"
	"meterbook/billing/movein"
	"meterbook/jobs/importer"
	imports "meterbook/store/movein"
	view "meterbook/views/movein"
	"meterbook/views/sheet"
	"meterbook/web/page"
)

// Mount adds the page and its template.
func Mount(r *page.Router) {
	spool := new(importer.Spool)
	r.GET(view.Path, page.StaffSees, func(c *page.Context) error { return c.Show(view.Page(c.Page, view.Upload{})) })
	r.GET(view.Path+"/template", page.StaffSees, template)
	r.Upload(view.Path, page.StaffBills, movein.MaxMebibytes, func(c *page.Context) error {
		var shown view.Upload
		err := spool.With(c.Page.User.ID, func(u *importer.Upload) (err error) {
			shown, err = submit(c, u)
			return err
		})
		if err != nil && !c.SetFormError(err) {
			return err
		}
		return c.Show(view.Page(c.Page, shown))
	})
}

func template(c *page.Context) error {
	format := sheet.CSV
	if page.Field[sheet.Format](c, "format") == sheet.XLSX {
		format = sheet.XLSX
	}
	return c.StreamFile("customers."+string(format), format.MediaType(), func(w io.Writer) error {
		return view.WriteTemplate(w, format)
	})
}

// submit stores a file only if the form confirms a preview of the same content with the same options. A form that is
// sent twice finds nothing new.
func submit(c *page.Context, u *importer.Upload) (shown view.Upload, _ error) {
	if err := receive(c, u); err != nil {
		return shown, err
	}
	options := movein.Options{
		Dates: c.Text("dates"), Decimal: c.Text("decimal"), Encoding: c.Text("encoding"), Sheet: c.Text("sheet"),
		Timezone: c.Text("timezone"), IgnoreUnknown: c.Text("ignore_unknown") != "",
	}
	choices := sha256.Sum256(fmt.Appendf(nil, "%s %#v", u.Digest, options))
	shown = view.Upload{Name: u.Name, Digest: u.Digest, Choices: fmt.Sprintf("%x", choices)}
	confirmed := c.Text("confirm") == shown.Choices
	preview, err := c.Store.ImportCustomers(c.Ctx, imports.Request{
		Name: u.Name, File: u.File, Size: u.Size, Options: options, Preview: !confirmed,
	})
	if err != nil {
		return shown, err
	}
	shown.Preview = &preview
	shown.Stored = confirmed && preview.CanImport()
	return shown, nil
}

// receive saves the form's file. Without one, the earlier upload must be the one that the form was shown for.
func receive(c *page.Context, u *importer.Upload) error {
	if file, header, err := c.Request().FormFile("file"); err == nil {
		return errors.Join(u.Replace(header.Filename, file), file.Close())
	}
	switch digest := c.Text("digest"); {
	case digest == "":
		return billing.Invalidf("file", "is missing")
	case digest != u.Digest:
		return billing.Invalidf("file", "is no longer on this server; upload it again")
	}
	return nil
}
