package api

import (
	"cmp"
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing/brand"
	"meterbook/views/theme"
)

type brandSettings struct {
	Logo         *brandLogo     `json:"logo,omitempty"`
	Accent       brand.Color    `json:"accent" doc:"Like #0b6b5b. Empty for the default."`
	AppURL       string         `json:"app_url"`
	SupportURL   string         `json:"support_url"`
	TermsURL     string         `json:"terms_url"`
	PrivacyURL   string         `json:"privacy_url"`
	FrameOrigins []brand.Origin `json:"frame_origins" doc:"The sites that may show the price page in a frame."`
}

type brandLogo struct {
	URL    string `json:"url"`
	Width  int    `json:"width" doc:"In pixels, as it is stored."`
	Height int    `json:"height"`
}

// brandEdit changes the fields that it has. An empty value removes a setting.
type brandEdit struct {
	Accent       *brand.Color    `json:"accent,omitempty" doc:"It needs a contrast of 4.5:1 with white."`
	AppURL       *string         `json:"app_url,omitempty"`
	SupportURL   *string         `json:"support_url,omitempty" doc:"A URL or an e-mail address."`
	TermsURL     *string         `json:"terms_url,omitempty"`
	PrivacyURL   *string         `json:"privacy_url,omitempty"`
	FrameOrigins *[]brand.Origin `json:"frame_origins,omitempty" doc:"Like https://www.example.com."`
}

func (s *server) describeBrand(b brand.Brand, err error) (brandSettings, error) {
	out := brandSettings{
		Accent: b.Accent, AppURL: b.Links.App, SupportURL: b.Links.Support, TermsURL: b.Links.Terms,
		PrivacyURL: b.Links.Privacy, FrameOrigins: append([]brand.Origin{}, b.FrameOrigins...),
	}
	if b.Logo != nil {
		out.Logo = &brandLogo{URL: s.PublicURL.String() + theme.LogoURL(b.Logo), Width: b.Logo.Width, Height: b.Logo.Height}
	}
	return out, err
}

func (s *server) getBrand(ctx context.Context, _ *struct{}) (brandSettings, error) {
	return s.describeBrand(s.Store.Brand(ctx))
}

func (s *server) editBrand(ctx context.Context, in *struct{ Body brandEdit }) (brandSettings, error) {
	return s.describeBrand(s.Store.EditBrand(ctx, func(b *brand.Brand) {
		b.Accent = *cmp.Or(in.Body.Accent, &b.Accent)
		b.Links.App = *cmp.Or(in.Body.AppURL, &b.Links.App)
		b.Links.Support = *cmp.Or(in.Body.SupportURL, &b.Links.Support)
		b.Links.Terms = *cmp.Or(in.Body.TermsURL, &b.Links.Terms)
		b.Links.Privacy = *cmp.Or(in.Body.PrivacyURL, &b.Links.Privacy)
		b.FrameOrigins = *cmp.Or(in.Body.FrameOrigins, &b.FrameOrigins)
	}))
}

func (s *server) setLogo(c echo.Context, body string) error {
	logo, err := brand.NewLogo([]byte(body))
	if err != nil {
		return err
	}
	out, err := s.describeBrand(s.Store.EditBrand(c.Request().Context(), func(b *brand.Brand) { b.Logo = logo }))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, out)
}

func documentLogo(op *huma.Operation, schemas huma.Registry) {
	image := &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}
	op.RequestBody = &huma.RequestBody{
		Required: true, Content: map[string]*huma.MediaType{string(brand.PNG): image, string(brand.JPEG): image},
	}
	op.Responses["200"] = response("OK", echo.MIMEApplicationJSON, schemaOf[brandSettings](schemas))
}

func (s *server) removeLogo(ctx context.Context, _ *struct{}) (brandSettings, error) {
	return s.describeBrand(s.Store.EditBrand(ctx, func(b *brand.Brand) { b.Logo = nil }))
}
