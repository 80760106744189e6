package importer

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"log/slog"
	"os"
	"sync"
	"time"

	"meterbook/billing"
)

// keepUploads is how long a file waits between its preview and its import.
const keepUploads = time.Hour

// Spool keeps each user's latest upload on disk. Its zero value is ready.
type Spool struct {
	mutex   sync.Mutex
	uploads map[billing.UserID]*Upload
}

// Upload is a user's place in a Spool.
type Upload struct {
	Name   string
	Digest string // Of the content; empty if there is no file.
	Size   int64
	File   *os.File
	// Imported and Result say what was last stored from it, for a form that is sent twice.
	Imported string
	Result   Result

	mutex  sync.Mutex
	expiry *time.Timer
}

// With lends a user's upload to one request at a time.
func (s *Spool) With(user billing.UserID, work func(*Upload) error) error {
	s.mutex.Lock()
	if s.uploads == nil {
		s.uploads = map[billing.UserID]*Upload{}
	}
	u := s.uploads[user]
	if u == nil {
		u = &Upload{}
		u.expiry, s.uploads[user] = time.AfterFunc(keepUploads, u.expire), u
	}
	s.mutex.Unlock()

	u.mutex.Lock()
	defer u.mutex.Unlock()
	u.expiry.Stop()
	defer u.expiry.Reset(keepUploads)
	return work(u)
}

func (u *Upload) expire() {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if err := u.Drop(); err != nil {
		slog.Warn("cannot remove an uploaded file", "error", err)
	}
}

// Replace takes a new file.
func (u *Upload) Replace(name string, content io.Reader) (err error) {
	if err := u.Drop(); err != nil {
		return err
	}
	if u.File, err = os.CreateTemp("", "meterbook-upload"); err != nil {
		return err
	}
	// Without a name it cannot outlive the process. Windows refuses this, and Drop removes it there.
	_ = os.Remove(u.File.Name())
	sum := sha256.New()
	if u.Size, err = io.Copy(io.MultiWriter(u.File, sum), content); err != nil {
		return errors.Join(err, u.Drop())
	}
	u.Name, u.Digest, u.Imported = name, hex.EncodeToString(sum.Sum(nil)), ""
	return nil
}

// Drop frees the disk.
func (u *Upload) Drop() error {
	file := u.File
	if u.File, u.Digest = nil, ""; file == nil {
		return nil
	}
	err := file.Close()
	if removal := os.Remove(file.Name()); !errors.Is(removal, os.ErrNotExist) {
		return errors.Join(err, removal)
	}
	return err
}
