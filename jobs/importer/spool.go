package importer

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/billing/usagefile"
)

// uploadLifetime is how long a file is kept between its preview and its import.
const uploadLifetime = time.Hour

// Spool keeps each user's latest upload on disk. Its zero value is ready.
type Spool struct {
	mutex   sync.Mutex
	uploads map[billing.UserID]*Upload
}

// Upload is one user's file in a Spool.
type Upload struct {
	Name   string
	Digest string // Of the content; empty if there is no file.
	Size   int64
	File   *os.File
	Parts  []usagefile.Input // The files that were uploaded together, one after another in File.
	// Imported and Result say what was last stored from it, for a form that is sent twice.
	Imported string
	Result   Result

	mutex  sync.Mutex
	expiry *time.Timer
}

// With runs work on a user's upload, one request at a time.
func (s *Spool) With(user billing.UserID, work func(*Upload) error) error {
	s.mutex.Lock()
	if s.uploads == nil {
		s.uploads = map[billing.UserID]*Upload{}
	}
	u := s.uploads[user]
	if u == nil {
		u = &Upload{}
		u.expiry = time.AfterFunc(uploadLifetime, u.expire)
		s.uploads[user] = u
	}
	s.mutex.Unlock()

	u.mutex.Lock()
	defer u.mutex.Unlock()
	u.expiry.Stop()
	defer u.expiry.Reset(uploadLifetime)
	return work(u)
}

func (u *Upload) expire() {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if err := u.Drop(); err != nil {
		slog.Warn("cannot remove an uploaded file", "error", err)
	}
}

// Replace deletes the current file and saves a new one.
func (u *Upload) Replace(name string, content io.Reader) (err error) {
	if err := u.Drop(); err != nil {
		return err
	}
	if u.File, err = os.CreateTemp("", "meterbook-upload"); err != nil {
		return fmt.Errorf("saving the upload: %w", err)
	}
	// An unlinked file cannot outlive the process. Windows refuses this, and Drop removes it there.
	_ = os.Remove(u.File.Name())
	u.Name = name
	u.Size = 0
	u.Imported = ""
	return u.Add(name, content)
}

// Add saves a further file, after Replace has saved the first.
func (u *Upload) Add(name string, content io.Reader) error {
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(u.File, sum), content)
	if err != nil {
		return errors.Join(fmt.Errorf("saving the upload: %w", err), u.Drop())
	}
	if len(u.Parts) > 0 {
		sum.Write([]byte(u.Digest))
	}
	u.Parts = append(u.Parts, usagefile.Input{Name: name, File: io.NewSectionReader(u.File, u.Size, size), Size: size})
	u.Size += size
	u.Digest = hex.EncodeToString(sum.Sum(nil))
	return nil
}

// Drop deletes the file.
func (u *Upload) Drop() error {
	file := u.File
	u.File = nil
	u.Parts = nil
	u.Digest = ""
	if file == nil {
		return nil
	}
	err := file.Close()
	if removal := os.Remove(file.Name()); !errors.Is(removal, os.ErrNotExist) {
		return errors.Join(err, removal)
	}
	return err
}
