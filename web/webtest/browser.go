package webtest

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"meterbook/billing"
)

// Browser is Chromium. Any error in its console, such as a breach of the content policy, fails the test.
type Browser struct {
	site   *Site
	ctx    context.Context
	screen screen
}

// browserTimeout is long, since it only has to end a test that hangs.
const browserTimeout = 2 * time.Minute

// Browser opens a tab in Chromium, or skips the test if there is none.
func (s *Site) Browser() *Browser {
	s.T.Helper()
	ctx, stop := s.newTab()
	var watching sync.WaitGroup
	s.T.Cleanup(func() {
		stop()
		watching.Wait()
	})
	s.OK(chromedp.Do(ctx))
	messages := chromedp.Console(ctx)
	watching.Go(func() {
		for m, err := range messages {
			// A form that is refused is answered with 4xx, which Chromium logs.
			refusal := strings.Contains(m.Text, "status of 409") || strings.Contains(m.Text, "status of 422")
			// So does htmx when a later input aborts a request. One that fails also logs htmx:sendError.
			aborted := strings.HasPrefix(m.Text, "htmx:afterRequest") || strings.HasPrefix(m.Text, "htmx:sendAbort")
			if err == nil && !refusal && !aborted && (m.Type == chromedp.ConsoleError || m.Type == chromedp.ConsoleException) {
				s.T.Errorf("the browser's console: %s", m.Text)
			}
		}
	})
	return &Browser{site: s, ctx: ctx}
}

// Run runs one of chromedp's actions.
func Run[T any](b *Browser, action chromedp.Action[T]) T {
	b.site.T.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, browserTimeout)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	b.site.OK(err)
	return result
}

// Open goes to a page.
func (b *Browser) Open(path string) {
	b.site.T.Helper()
	Run(b, chromedp.Navigate(b.site.URL+path))
}

// SignIn uses the sign-in form.
func (b *Browser) SignIn(email billing.Email) {
	b.site.T.Helper()
	b.Open("/login")
	b.Type("email", string(email))
	b.Type("password", Password)
	b.Click("Sign in")
	b.Sees("Sign out")
}

// Type replaces what a field holds, key by key.
func (b *Browser) Type(name, text string) {
	b.site.T.Helper()
	field := fmt.Sprintf(`[name=%q]:not([type=hidden])`, name)
	b.waitFor(fmt.Sprintf(`(e => e && (e.select(), true))(document.querySelector(%q))`, field))
	Run(b, chromedp.SendKeys(chromedp.CSS(field), text))
}

// Choose picks an option of a select by its value.
func (b *Browser) Choose(name, value string) {
	b.site.T.Helper()
	b.waitFor(fmt.Sprintf(`(e => e && (e.value = %q) === e.value && e.dispatchEvent(new Event("input", {bubbles: true})))(
	document.querySelector("select[name=%s]"))`, value, name))
}

// Click clicks the first visible link, button, label or summary with a text. The page's content comes before its menu.
func (b *Browser) Click(text string) {
	b.site.T.Helper()
	b.waitFor(fmt.Sprintf(`(e => e && (e.click(), true))(["main", "body"].flatMap(in_ => [...document.querySelectorAll(in_ + " :is(a, button, label, summary)")])
		.find(e => e.checkVisibility() && e.innerText?.includes(%q)))`, text))
}

// Sees waits until the page shows each text.
func (b *Browser) Sees(texts ...string) {
	b.site.T.Helper()
	for _, text := range texts {
		b.waitFor(fmt.Sprintf(`document.body.innerText.replace(/\s+/g, " ").includes(%q)`, text))
	}
}

// waitFor polls until a script is true. It ignores errors, since the page may be replaced in the meantime.
func (b *Browser) waitFor(script string) {
	b.site.T.Helper()
	for began := time.Now(); time.Since(began) < browserTimeout/2; time.Sleep(25 * time.Millisecond) {
		check := chromedp.Evaluate[bool](`document.readyState === "complete" && !!(` + script + `)`)
		if done, err := chromedp.Run(b.ctx, check); err == nil && done {
			return
		}
	}
	b.site.T.Fatalf("never true: %s\non a page with: %.3000s", script,
		Run(b, chromedp.Evaluate[string](`location.href + " " + document.body.innerText`)))
}

// Speak sets the language that the browser asks for.
func (b *Browser) Speak(language billing.Language) {
	b.site.T.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetUserAgentOverride,
		emulation.SetUserAgentOverrideParams{UserAgent: "Chromium", AcceptLanguage: string(language)})
	b.site.OK(err)
}

// DisableScripts keeps pages from running their scripts. The test's own still run.
func (b *Browser) DisableScripts() {
	b.site.T.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled,
		emulation.SetScriptExecutionDisabledParams{Value: true})
	b.site.OK(err)
}
