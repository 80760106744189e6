package commands

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/jobs/importer"
	"meterbook/views/locale"
	"meterbook/views/words"
)

// usageFile holds the arguments and flags that `rate` and `import` share.
type usageFile struct {
	File string `arg:"" help:"CloudEvents, a table or any export, which may be gzipped; - for standard input."`
	// Lists is a pointer so that the commands stay comparable. It is nil unless they come from a command line.
	Lists    *mappingFlags  `embed:""`
	Source   billing.Source `placeholder:"NAME" help:"The source of a table's records (default: its source column, or the product)."`
	Dates    string         `placeholder:"ORDER" help:"The date order, if it cannot be detected: dmy, mdy or ymd."`
	Decimal  string         `placeholder:"MARK" help:"The decimal mark, if it cannot be detected: point or comma."`
	Encoding string         `placeholder:"NAME" help:"The code page, like gbk or windows-1250."`
	Sheet    string         `placeholder:"NAME" help:"The sheet, if several hold usage, or * for all."`
}

func (u usageFile) options() (o usagefile.Options, err error) {
	o = usagefile.Options{Source: u.Source, Dates: u.Dates, Decimal: u.Decimal, Encoding: u.Encoding, Sheet: u.Sheet}
	if u.Lists != nil {
		o.Mapping, err = u.Lists.mapping()
	}
	return o, err
}

func (u usageFile) names() []string {
	if u.Lists == nil {
		return []string{u.File}
	}
	return append([]string{u.File}, u.Lists.More...)
}

// prefix returns what to put before a message. Among several files, each message names its own.
func (u usageFile) prefix() string {
	if len(u.names()) > 1 {
		return ""
	}
	return u.File + ": "
}

// read opens the files, runs work, and closes them.
func (u usageFile) read(work func([]usagefile.Input, usagefile.Options) error) error {
	options, err := u.options()
	if err != nil {
		return err
	}
	var inputs []usagefile.Input
	var open func(names []string) error
	open = func(names []string) error {
		if len(names) == 0 {
			return work(inputs, options)
		}
		return withFile(names[0], func(file io.ReaderAt, size int64) error {
			inputs = append(inputs, usagefile.Input{Name: names[0], File: file, Size: size})
			return open(names[1:])
		})
	}
	return open(u.names())
}

func withFile(name string, work func(file io.ReaderAt, size int64) error) (err error) {
	file := os.Stdin
	if name != "-" {
		if file, err = os.Open(name); err != nil {
			return fmt.Errorf("opening the file: %w", err)
		}
		defer func() { err = errors.Join(err, file.Close()) }()
	}
	switch info, err := file.Stat(); {
	case err != nil:
		return fmt.Errorf("opening the file: %w", err)
	case info.IsDir():
		return fmt.Errorf("%s is a folder; name the files in it", name)
	case info.Mode().IsRegular():
		return work(file, info.Size())
	}
	return spool(file, work)
}

// maxSpooled is one byte over the reader's limit, so that the reader reports a file that is too large.
const maxSpooled = 2<<30 + 1

// spool copies a pipe to a temporary file, since a usage file is read more than once.
func spool(pipe io.Reader, work func(file io.ReaderAt, size int64) error) (err error) {
	file, err := os.CreateTemp("", "meterbook-usage")
	if err != nil {
		return fmt.Errorf("saving the piped input: %w", err)
	}
	defer func() { err = errors.Join(err, file.Close(), os.Remove(file.Name())) }()
	size, err := io.Copy(file, io.LimitReader(pipe, maxSpooled))
	if err != nil {
		return fmt.Errorf("saving the piped input: %w", err)
	}
	return work(file, size)
}

func (u usageFile) listRefusals(console *Console, refused importer.Refusals) {
	for _, r := range refused.First {
		console.logf("%s%s: %s", u.prefix(), r.Place, r.Reason)
	}
	if more := refused.Count - len(refused.First); more > 0 {
		console.logf("%sand %d more", u.prefix(), more)
	}
}

// fileNotes explains what was not read, with any control character of a file's own made harmless to a terminal.
func fileNotes(r usagefile.Report) (notes []string) {
	l := locale.New(billing.English, "", time.UTC)
	for _, n := range r.Notes {
		notes = append(notes, strings.Map(func(r rune) rune {
			if unicode.IsControl(r) {
				return ' '
			}
			return r
		}, words.FileNote(l, n)))
	}
	return notes
}

func logNotes(console *Console, r usagefile.Report) {
	for _, note := range fileNotes(r) {
		console.logf("Note: %s.", note)
	}
}
