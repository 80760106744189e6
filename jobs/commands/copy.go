package commands

import (
	"context"
	"errors"

	"meterbook/store"
)

// Copy moves an installation from SQLite to PostgreSQL.
type Copy struct {
	Verify
	URL string `arg:"" help:"An empty PostgreSQL database, like postgres://user@host/meterbook."`
}

// Run copies the database and verifies the copy. The SQLite database is not changed.
func (c *Copy) Run(ctx context.Context, console *Console) error {
	if store.IsPostgres(c.Location) || !store.IsPostgres(c.URL) {
		return errors.New("--database must be a SQLite file, and the argument a postgres:// URL")
	}
	defer console.endProgress()
	if store.InUse(ctx, c.Location) {
		console.logf("Warning: %s is in use, and what is stored from now on will not be in the copy. "+
			"Stop its server before the real move.", c.Location)
	}
	return c.With(ctx, store.Options{}, func(from *store.Store) error {
		// Secrets are copied as they are stored, so the target needs no key.
		return Database{Location: c.URL}.With(ctx, store.Options{}, func(to *store.Store) error {
			rows, err := from.Copy(ctx, to, func(percent int) { console.progress("Copying", percent) })
			if err != nil {
				return err
			}
			console.printf("Copied %s, and read them back.", count(int(rows), "row"))
			return c.verify(ctx, console, to)
		})
	})
}
