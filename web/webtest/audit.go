package webtest

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"meterbook/store/storetest"
)

//go:embed audit.js
var auditScript string

// axe is the source of axe-core, which is looked for as Node would, and in .ci.
var axe = sync.OnceValue(func() string {
	for dir := storetest.Must(os.Getwd()); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		for _, modules := range []string{".ci/node_modules", "node_modules"} {
			if source, err := os.ReadFile(filepath.Join(dir, modules, "axe-core/axe.min.js")); err == nil {
				return string(source)
			}
		}
	}
	return ""
})

// screen is what the browser emulates.
type screen struct {
	width int64
	dark  bool
}

// Show puts a page that a visitor has fetched in place of the open one, without navigating. Every page has the same
// styles, and axe-core stays loaded, which makes a series of audits several times faster.
func (b *Browser) Show(p *Page) {
	b.site.T.Helper()
	Run(b, chromedp.Evaluate[bool](fmt.Sprintf(`(() => {
		const page = new DOMParser().parseFromString(%s, "text/html");
		page.querySelectorAll("noscript").forEach(e => e.remove());
		document.documentElement.lang = page.documentElement.lang;
		document.title = page.title;
		document.body.replaceWith(page.body);
		return true;
	})()`, storetest.Must(json.Marshal(string(p.Body))))))
}

// Audit returns what axe-core finds wrong with the open page, and whatever is too wide for the screen.
func (b *Browser) Audit(width int64, dark bool) []string {
	b.site.T.Helper()
	return b.audit(screen{width, dark}, true)
}

// AuditLook is the part of Audit that another width or theme can change: the contrast, and what is too wide.
func (b *Browser) AuditLook(width int64, dark bool) []string {
	b.site.T.Helper()
	return b.audit(screen{width, dark}, false)
}

func (b *Browser) audit(on screen, everyRule bool) []string {
	b.site.T.Helper()
	if axe() == "" {
		storetest.Lacking(b.site.T, "axe-core is not installed: run make tools")
	}
	if b.screen != on {
		scheme := &emulation.MediaFeature{
			Name: "prefers-color-scheme", Value: map[bool]string{false: "light", true: "dark"}[on.dark],
		}
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia,
			emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{scheme}})
		b.site.OK(err)
		Run(b, chromedp.EmulateViewport(on.width, 900))
		b.screen = on
	}
	if !Run(b, chromedp.Evaluate[bool](`!!window.axe`)) {
		Run(b, chromedp.Evaluate[bool](axe()+";"+auditScript+"true"))
	}
	return Run(b, chromedp.Evaluate[[]string](fmt.Sprintf("audit(%t)", everyRule), chromedp.EvalAwaitPromise))
}
