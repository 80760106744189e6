package branding_test

import (
	"bytes"
	"image"
	"image/draw"
	"image/png"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/brand"
	"meterbook/jobs/notify/mailtest"
	. "meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/webtest"
)

// starterSite sells the starter book, and has the customer acme.
func starterSite(t *testing.T, adjust ...func(*web.Config)) *webtest.Site {
	t.Parallel()
	shop := SQLite(t, webtest.DemoTime)
	shop.Publish("starter")
	shop.Customer("acme", "USD", "0")
	shop.OK(shop.Store.SetSeller(shop.Ctx, billing.Seller{Name: "Orbit"}))
	return webtest.Serve(shop, adjust...)
}

// blackPNG has a transparent margin.
func blackPNG(width, height int) []byte {
	pixels := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(pixels, pixels.Rect.Inset(4), image.Black, image.Point{}, draw.Src)
	var file bytes.Buffer
	Must(0, png.Encode(&file, pixels))
	return file.Bytes()
}

func upload(v *webtest.Visitor, file []byte) *webtest.Page {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	Must(io.WriteString(Must(form.CreateFormField("csrf")), v.Get("/admin/brand").Find("main [name=csrf]").AttrOr("value", "")))
	Must(Must(form.CreateFormFile("logo", "logo.png")).Write(file))
	Must(0, form.Close())
	return v.Do(http.MethodPost, "/admin/brand/logo", form.FormDataContentType(), &body)
}

func TestTheBrandReachesPagesAndMail(t *testing.T) {
	site, smtp := starterSite(t), mailtest.Start(t)
	site = webtest.Serve(site.Shop, func(c *web.Config) { c.Mailer = smtp.Mailer(site.Shop, c.PublicURL) })
	admin, owner := site.SignIn(site.Admit("", billing.Owner)), site.SignIn(site.Admit("acme", billing.Owner))
	upload(admin, blackPNG(200, 40)).Want(http.StatusOK, "Saved")
	admin.Get("/admin/brand").Press("Save", "accent", "#4338CA", "app_url", "https://app.example.com", "support_url", "help@example.com",
		"terms_url", "https://example.com/terms").Want(http.StatusOK, "Saved")

	for _, page := range []*webtest.Page{owner.Get("/"), site.Visitor().Get("/login"), site.Visitor().Get("/pricing"), site.Visitor().Get("/nothing")} {
		for _, selector := range []string{
			"header img[alt=Orbit]", "header a[href='https://app.example.com']",
			"footer a[href='mailto:help@example.com']", "footer a[href='https://example.com/terms']",
		} {
			if page.Find(selector).Length() != 1 {
				t.Errorf("%s has no %s", page.Path, selector)
			}
		}
		owner.Get(page.Find("link[href^='/brand/style']").AttrOr("href", "")).Want(http.StatusOK, "--accent-fill: #4338ca")
		if icon := owner.Get(page.Find("link[rel=icon]").AttrOr("href", "")); !bytes.Contains(icon.Body, []byte("#4338ca")) {
			t.Errorf("the favicon is %s", icon.Body)
		}
	}

	logoURL := owner.Get("/").Find("header img").AttrOr("src", "")
	owner.Get("/team").Press("Invite", "email", "new@example.com").Want(http.StatusOK)
	letter := smtp.Letters()[0]
	for _, want := range []string{`src="` + site.URL + logoURL, "background:#4338ca", `href="https://example.com/terms"`, "Support: help@example.com"} {
		if !strings.Contains(letter.HTML+letter.Text, want) {
			t.Errorf("the mail lacks %s: %s", want, letter.HTML)
		}
	}

	h := site.Visitor().Get(logoURL).Want(http.StatusOK).Header
	if h.Get("Content-Type") != "image/png" || h.Get("X-Content-Type-Options") != "nosniff" || !strings.Contains(h.Get("Cache-Control"), "immutable") {
		t.Errorf("the logo has the headers %v", h)
	}
	square := upload(admin, blackPNG(40, 40))
	if next := square.Find("header img").AttrOr("src", ""); next == logoURL || next != square.Find("link[rel=icon]").AttrOr("href", "") {
		t.Errorf("a square logo has the URL %s", next)
	}
	if cached := owner.Get(logoURL).Want(http.StatusOK).Header.Get("Cache-Control"); cached != "no-cache" {
		t.Errorf("an old URL is cached as %q", cached)
	}
	square.Press("Remove the logo").Want(http.StatusOK, "Saved")
	owner.Get(logoURL).Want(http.StatusNotFound)
}

func TestARefusedBrandKeepsWhatWasTypedAndSavesNothing(t *testing.T) {
	site := starterSite(t)
	admin := site.SignIn(site.Admit("", billing.Owner))
	site.Unchanged(func() {
		upload(admin, []byte(`<svg onload="alert(1)"/>`)).Want(http.StatusUnprocessableEntity, "Logo is an SVG file")
		upload(admin, make([]byte, 3<<20)).Want(http.StatusUnprocessableEntity, "Logo is larger than 1 MiB")
		page := admin.Get("/admin/brand").Press("Save", "accent", "#777", "terms_url", "https://example.com/terms")
		page.Want(http.StatusUnprocessableEntity, "4.47:1", "#767676")
		if page.Find("[name=terms_url]").AttrOr("value", "") != "https://example.com/terms" {
			t.Error("the link was lost")
		}
		admin.Get("/admin/brand?accent=%23000").Want(http.StatusOK, "Light: #000000. Contrast is 21:1 on buttons")
	})
}

func TestTheAPIEditsTheBrand(t *testing.T) {
	site := starterSite(t)
	v := site.Visitor()
	v.Header.Set("Authorization", "Bearer "+string(Must(site.Store.CreateKey(site.Ctx, "test", billing.FullScope))))
	patch := func(body string) *webtest.Page {
		return v.Do(http.MethodPatch, "/api/v1/brand", "application/json", strings.NewReader(body))
	}
	patch(`{"accent": "#00f", "terms_url": "https://example.com/terms", "frame_origins": ["https://example.com"]}`).Want(http.StatusOK)
	patch(`{"terms_url": ""}`).Want(http.StatusOK, `"accent":"#0000ff"`, `"terms_url":""`, `"frame_origins":["https://example.com"]`)
	patch(`{"accent": "#ff0"}`).Want(http.StatusUnprocessableEntity, "1.07:1")
	v.Do(http.MethodPost, "/api/v1/brand/logo", "image/png", bytes.NewReader(blackPNG(200, 40))).Want(http.StatusOK)
	v.Do(http.MethodPost, "/api/v1/brand/logo", "image/svg+xml", strings.NewReader("<svg/>")).Want(http.StatusUnprocessableEntity, "SVG")
	v.Get("/api/v1/brand").Want(http.StatusOK, `"url":"`+site.URL+"/brand/logo?v=", `"width":200`)
	v.Do(http.MethodDelete, "/api/v1/brand/logo", "", nil).Want(http.StatusOK, `{"accent":"#0000ff"`)
	if Must(site.Store.Brand(site.Ctx)).Logo != (*brand.Logo)(nil) {
		t.Error("the logo is still there")
	}
}
