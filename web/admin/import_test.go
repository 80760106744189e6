package admin_test

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

func uploadUsage(v *webtest.Visitor, content string) *webtest.Page {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for name, text := range map[string]string{"csrf": v.Get("/admin/import").Find("main [name=csrf]").AttrOr("value", ""), "product": "api"} {
		storetest.Must(io.WriteString(storetest.Must(form.CreateFormField(name)), text))
	}
	storetest.Must(io.WriteString(storetest.Must(form.CreateFormFile("file", "usage.csv")), content))
	storetest.Must(0, form.Close())
	return v.Do(http.MethodPost, "/admin/import", form.FormDataContentType(), &body)
}

func TestAnUploadIsPreviewedBeforeItIsStored(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-03-01T00:00:00Z")
	_, admin := starterShop(shop)
	shop.Advance("2026-04-10T00:00:00Z")
	stored := func(want int) {
		t.Helper()
		if got := storetest.Must(shop.Store.RecentEvents(shop.Ctx, "", billing.Paging{Limit: 9})).Items; len(got) != want {
			t.Fatalf("%d events are stored, want %d", len(got), want)
		}
	}
	// The empty rows take it past the limit of other forms.
	file := "id,time,subject,type,calls\n" + strings.Repeat("a,03/04/2026 10:00,shop,request,6000\n", 2) +
		"b,03/04/2026 11:00,nobody,request,1\n" + strings.Repeat(strings.Repeat(" ", 1000)+",,,,\n", 2500)

	ambiguous := uploadUsage(admin, file).Want(http.StatusUnprocessableEntity, "This cannot be detected from the file (--dates)")
	preview := ambiguous.Press("Preview", "dates", "dmy").Want(http.StatusOK, "Rows 3 New 1 Duplicates 1", "Rejected 1", "$5.00", "Line 4")
	preview.Press("Import 1 row").Want(http.StatusUnprocessableEntity, "Nothing was imported")
	preview.Press("Import 1 row", "skip_bad", "on", "dates", "mdy").Want(http.StatusOK, "This is a preview")
	stored(0)
	for range 2 {
		preview.Press("Import 1 row", "skip_bad", "on").Want(http.StatusOK, "Stored 1 row of usage.csv")
	}
	stored(1)
	preview.Press("Preview").Want(http.StatusUnprocessableEntity, "upload it again")
}

func TestAnUploadIsNotReadWithoutTheRole(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(storetest.SQLite(t, "2026-03-01T00:00:00Z"))
	body, answer := strings.NewReader("unread"), httptest.NewRecorder()
	request := httptest.NewRequestWithContext(site.Ctx, http.MethodPost, "/admin/import", body)
	request.Header.Set("Content-Type", "multipart/form-data; boundary=x")
	for _, cookie := range site.SignIn(site.Admit("", billing.Support)).Client.Jar.Cookies(storetest.Must(url.Parse(site.URL))) {
		request.AddCookie(cookie)
	}
	if site.Echo.ServeHTTP(answer, request); answer.Code != http.StatusForbidden || body.Len() != len("unread") {
		t.Errorf("status %d, with %d bytes unread", answer.Code, body.Len())
	}
}
