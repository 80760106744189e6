// Package webtest serves the whole site on loopback, and visits it as users do.
package webtest

import (
	"context"
	"errors"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/jobs/demo"
	"meterbook/store"
	"meterbook/store/storetest"
	"meterbook/views/auth"
	"meterbook/web"
)

// Password is the password of every user in the demo, and of those that Admit adds.
const Password = "meterbook-demo"

// Site is a running server.
type Site struct {
	*storetest.Shop
	URL    string
	Echo   *echo.Echo
	Config web.Config
}

// Serve starts the site on a shop's database. The jobs run only when the clock is moved.
func Serve(shop *storetest.Shop, adjust ...func(*web.Config)) *Site {
	server := httptest.NewUnstartedServer(nil)
	s := &Site{Shop: shop, URL: "http://" + server.Listener.Addr().String()}
	public := storetest.Must(url.Parse(s.URL))
	s.Config = web.Config{
		Store: shop.Store, Jobs: jobs.New(jobs.Config{Store: shop.Store, PublicURL: public}), PublicURL: public,
	}
	for _, change := range adjust {
		change(&s.Config)
	}
	s.Echo = web.New(s.Config)
	server.Config.Handler = s.Echo
	server.Start()
	shop.T.Cleanup(server.Close)
	return s
}

// DemoTime is the clock's time in a Demo site.
const DemoTime = "2026-06-17T14:30:00+08:00"

// demoSignIns is set along with demoFile.
var demoSignIns []auth.Hint

// demoFile is seeded once for all the tests of a package.
var demoFile = sync.OnceValues(func() (_ []byte, err error) {
	dir, err := os.MkdirTemp("", "meterbook-test")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	ctx := context.Background()
	path := filepath.Join(dir, "demo.db")
	s, err := store.Open(ctx, path, store.Options{Create: true, Disposable: true})
	if err != nil {
		return nil, err
	}
	seeded, err := demo.Seed(ctx, s, storetest.Time(DemoTime), func(int) {})
	demoSignIns = seeded.SignIns
	if err := errors.Join(err, s.Close()); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
})

// Demo serves a copy of the demo's database.
func Demo(t testing.TB, adjust ...func(*web.Config)) *Site {
	t.Helper()
	path := filepath.Join(t.TempDir(), "demo.db")
	if err := os.WriteFile(path, storetest.Must(demoFile()), 0o600); err != nil {
		t.Fatal(err)
	}
	shop := storetest.Open(t, path, DemoTime)
	shop.Tampered = true // Verifying three months again for each test is slow, and the demo's own test does it.
	withSignIns := func(c *web.Config) { c.Hints = demoSignIns }
	return Serve(shop, append(adjust, withSignIns)...)
}

// Admit adds a user to an account, or to the staff if the account is empty, and returns their e-mail address.
func (s *Site) Admit(account billing.AccountID, role billing.Role) billing.Email {
	email := billing.Email(string(role) + "." + string(account) + "x@example.com")
	return storetest.Must(s.Store.AddUser(s.Ctx, billing.User{Account: account, Email: email, Role: role}, Password)).Email
}
