package commands

import (
	"context"
	"errors"

	"meterbook/store"
)

// Database holds the flags of every command that opens a database.
type Database struct {
	Location  string `name:"database" default:"meterbook.db" placeholder:"PATH_OR_URL" help:"A SQLite file or a postgres:// URL (default: ${default})."`
	SecretKey string `placeholder:"KEY" help:"Encrypt stored secrets with this key. To change keys, give NEW,OLD."`
}

// With opens the database, runs work, and closes it.
func (d Database) With(ctx context.Context, o store.Options, work func(*store.Store) error) error {
	o.SecretKeys = d.SecretKey
	s, err := store.Open(ctx, d.Location, o)
	if err != nil {
		return err
	}
	return errors.Join(work(s), s.Close())
}

// asOperator names the command line in the audit log.
func asOperator(ctx context.Context) context.Context {
	return store.As(ctx, store.Actor{Name: "command line"})
}
