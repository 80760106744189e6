// Package durable writes files that a crash leaves either whole or absent.
package durable

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// Draft is a private temporary file, which Keep renames once it is complete.
type Draft struct{ *os.File }

const (
	draftPattern = ".meterbook-draft-*"
	// abandonedAfter is how long a draft has gone unwritten if its writer was killed.
	abandonedAfter = 24 * time.Hour
)

// Create starts a draft in the folder that it will be kept in.
func Create(folder string) (Draft, error) {
	file, err := os.CreateTemp(folder, draftPattern)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return Draft{}, fmt.Errorf("write in the folder %s: %w", folder, failure.Err)
	}
	removeAbandoned(folder)
	return Draft{file}, err
}

// removeAbandoned only frees space, so its failures stop nothing.
func removeAbandoned(folder string) {
	names, _ := fs.Glob(os.DirFS(folder), draftPattern)
	for _, name := range names {
		path := filepath.Join(folder, name)
		if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(path)
		}
	}
}

// Keep syncs the draft to the disk, and renames it.
func (d Draft) Keep(path string) error {
	if err := errors.Join(d.Sync(), d.Close()); err != nil {
		return err
	}
	if err := os.Rename(d.Name(), path); err != nil || runtime.GOOS == "windows" { // It cannot sync a folder.
		return err
	}
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// Discard removes the draft, unless it has been kept.
func (d Draft) Discard() error {
	if err := d.Close(); err != nil && !errors.Is(err, os.ErrClosed) {
		return errors.Join(err, os.Remove(d.Name()))
	}
	if err := os.Remove(d.Name()); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}
