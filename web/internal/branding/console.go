package branding

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"meterbook/billing"
	"meterbook/billing/brand"
	view "meterbook/views/branding"
	"meterbook/web/page"
)

// uploadMebibytes is well over the logo's own limit, so that a photo is refused beside the field.
const uploadMebibytes = 32

// Mount adds the console's page.
func Mount(r *page.Router) {
	r.GET(view.Path, page.StaffOwns, preview)
	r.POST(view.Path, page.StaffOwns, save)
	r.Upload(view.Path+"/logo", page.StaffOwns, uploadMebibytes, uploadLogo)
	r.POST(view.Path+"/logo/remove", page.StaffOwns, func(c *page.Context) error { return setLogo(c, nil) })
}

func form(c *page.Context) error {
	return c.Show(view.Page(c.Page, c.Page.Brand, c.PublicURL.String()))
}

// preview shows the form with a colour that is being typed.
func preview(c *page.Context) error {
	tried := c.Page.Brand
	if c.Page.Typed.Has("accent") {
		tried.Accent = page.Field[brand.Color](c, "accent")
	}
	tried, err := tried.Checked()
	if err != nil {
		return c.Again(err, form)
	}
	return c.Show(view.Page(c.Page, tried, c.PublicURL.String()))
}

func save(c *page.Context) error {
	var origins []brand.Origin
	for origin := range strings.FieldsSeq(strings.ReplaceAll(c.Text("frame_origins"), ",", " ")) {
		origins = append(origins, brand.Origin(origin))
	}
	_, err := c.Store.EditBrand(c.Ctx, func(b *brand.Brand) {
		b.Accent = page.Field[brand.Color](c, "accent")
		b.Links = brand.Links{
			App: c.Text("app_url"), Support: c.Text("support_url"), Terms: c.Text("terms_url"), Privacy: c.Text("privacy_url"),
		}
		b.FrameOrigins = origins
	})
	if err != nil {
		return c.Again(err, form)
	}
	return c.Done(view.Path, "saved")
}

func uploadLogo(c *page.Context) error {
	logo, err := readLogo(c)
	if err != nil {
		return c.Again(err, form)
	}
	return setLogo(c, logo)
}

func readLogo(c *page.Context) (*brand.Logo, error) {
	upload, _, err := c.Request().FormFile("logo")
	if err != nil {
		return nil, billing.Invalidf("logo", "is missing")
	}
	content, err := io.ReadAll(io.LimitReader(upload, brand.MaxLogoBytes+1))
	if err := errors.Join(err, upload.Close()); err != nil {
		return nil, fmt.Errorf("reading the logo: %w", err)
	}
	return brand.NewLogo(content)
}

func setLogo(c *page.Context, logo *brand.Logo) error {
	if _, err := c.Store.EditBrand(c.Ctx, func(b *brand.Brand) { b.Logo = logo }); err != nil {
		return err
	}
	return c.Done(view.Path, "saved")
}
