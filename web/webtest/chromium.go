package webtest

import (
	"context"
	"os"
	"os/exec"
	"runtime/debug"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"meterbook/store/storetest"
)

// shared is the Chromium of a package whose TestMain calls Main. It starts when a test first needs it.
var shared struct {
	sync.Mutex
	enabled bool
	ctx     context.Context
	stop    context.CancelFunc
}

// Main is storetest.Main for a package with several browser tests. They share one Chromium, but no cookies.
func Main(m *testing.M) (exitCode int) {
	debug.SetGCPercent(400) // Pages leave much garbage, and little that lives.
	shared.enabled = true
	exitCode = storetest.Main(m)
	if shared.stop != nil {
		shared.stop()
	}
	return exitCode
}

// newTab returns the context of a tab that has a profile of its own. It skips the test if there is no Chromium.
func (s *Site) newTab() (context.Context, context.CancelFunc) {
	s.T.Helper()
	if !shared.enabled {
		return s.startChromium()
	}
	shared.Lock()
	defer shared.Unlock()
	if shared.ctx == nil {
		shared.ctx, shared.stop = s.startChromium()
	}
	return chromedp.NewContext(shared.ctx, chromedp.WithNewBrowserContext())
}

func (s *Site) startChromium() (context.Context, context.CancelFunc) {
	s.T.Helper()
	var program string
	for _, name := range []string{"google-chrome", "chromium-browser", "chromium"} {
		if path, err := exec.LookPath(name); err == nil {
			program = path
		}
	}
	if program == "" {
		storetest.Lacking(s.T, "Chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("accept-lang", "en"),
		// Each window would otherwise render the address bar's pop-ups, which takes as long as a short test.
		chromedp.Flag("disable-features", "Translate,WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess"),
		chromedp.StartTimeout(browserTimeout), chromedp.WSURLReadTimeout(browserTimeout))
	ctx, stop := chromedp.NewContext(context.Background(), chromedp.WithAllocatorOptions(options...))
	if err := chromedp.Do(ctx); err != nil {
		stop()
		s.T.Fatalf("starting Chromium: %v", err)
	}
	return ctx, stop
}
