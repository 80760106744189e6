package commands

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"meterbook/billing"
	"meterbook/jobs/demo"
	"meterbook/store"
)

// WithDemo seeds the demo in a temporary database, prints how to sign in, and deletes the database when serve returns.
func WithDemo(ctx context.Context, console *Console, address *url.URL, serve func(*store.Store, demo.Demo) error) error {
	dir, err := os.MkdirTemp("", "meterbook-demo")
	if err != nil {
		return fmt.Errorf("creating the demo's folder: %w", err)
	}
	database := Database{Location: filepath.Join(dir, "demo.db")}
	err = database.With(ctx, store.Options{Create: true, Disposable: true}, func(s *store.Store) error {
		console.logf("Billing three months of sample usage…")
		d, err := demo.Seed(ctx, s, time.Now(), func(percent int) { console.progress("Billing", percent) })
		if err != nil {
			return fmt.Errorf("seeding the demo: %w", err)
		}
		key, err := s.CreateKey(asOperator(ctx), "demo", billing.FullScope)
		if err != nil {
			return fmt.Errorf("creating the demo's API key: %w", err)
		}
		console.printf("The demo is at %s and is deleted when you stop it.\n\nSign in with the password %s as:",
			address, d.SignIns[0].Password)
		for _, hint := range d.SignIns {
			console.printf("  %-22s %s", hint.Email, hint.English())
		}
		console.printf("\nAPI key: %s", key)
		return serve(s, d)
	})
	return errors.Join(err, os.RemoveAll(dir))
}
