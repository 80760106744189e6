package relink

import (
	"net/http"
	"strings"
	"testing"
)

var prefixing = Rules{Path: func(path string) string { return "/p" + path }}

func TestOnlyLinksChange(t *testing.T) {
	// Each @ is where the prefix belongs.
	for _, page := range []string{
		`<a class="x" href="@/bills?a=1&amp;b=%2F#c">/bills</a><img src="@/logo"/>`,
		`<form action="@/" hx-post="@/x" hx-replace-url="true"><button formaction="@/y"></button></form>`,
		`<noscript><a href="@/x"></a></noscript>`,
		`<!doctype html><P>href="/x" &lt;a href=&#34;/x&#34;&gt; 中文` + "\r\n\x00\xff</P>",
		`<input value="/x" title=' href="/x"'><textarea><a href="/x"></textarea><!-- <a href="/x"> -->`,
		`<a href="@/x" title="&#34; href=&#34;/y"></a>`,
		`<a href="//example.com/x"></a><a href="https://example.com/x"></a><a href="#x"></a><a href="?x=/y"></a>`,
		`<svg viewBox="0 0 1 1"><title>/x</title><a href="@/x"></a></svg>`,
	} {
		got := string(prefixing.page([]byte(strings.ReplaceAll(page, "@", ""))))
		if want := strings.ReplaceAll(page, "@", "/p"); got != want {
			t.Errorf("got  %q\nwant %q", got, want)
		}
	}
}

func TestRedirectsChangeUnlessTheyLeaveTheSite(t *testing.T) {
	for _, c := range []struct{ name, value, want string }{
		{"Location", "/login?next=%2Fx", "/p/login?next=%2Fx"}, {"HX-Redirect", "/", "/p/"}, {"Refresh", "0; url=/x", "0; url=/p/x"},
		{"Refresh", "0; url=https://example.com/?url=/x", "0; url=https://example.com/?url=/x"},
	} {
		h := http.Header{}
		h.Set(c.name, c.value)
		prefixing.header(h)
		if got := h.Get(c.name); got != c.want {
			t.Errorf("%s: %s becomes %s", c.name, c.value, got)
		}
	}
}
