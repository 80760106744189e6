package commands

import (
	"context"

	"meterbook/billing"
	"meterbook/store"
)

// Key groups the commands for API keys.
type Key struct {
	Create keyCreate `cmd:"" help:"Print a new API key. It cannot be shown again."`
}

type keyCreate struct {
	Database
	Name  string        `arg:"" help:"What the key is for."`
	Scope billing.Scope `default:"full" enum:"events,read,full" help:"The key's scope: events, read or full."`
}

func (c *keyCreate) Run(ctx context.Context, console *Console) error {
	return c.With(ctx, store.Options{Create: true}, func(s *store.Store) error {
		secret, err := s.CreateKey(asOperator(ctx), c.Name, c.Scope)
		if err == nil {
			console.printf("%s", secret)
		}
		return err
	})
}
