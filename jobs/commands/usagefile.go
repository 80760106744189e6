package commands

import (
	"errors"
	"fmt"
	"io"
	"os"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/jobs/importer"
)

// usageFile holds the argument and flags that `rate` and `import` share.
type usageFile struct {
	File     string         `arg:"" help:"CloudEvents, a table or a vendor's export; - for standard input."`
	Source   billing.Source `placeholder:"NAME" help:"The source of a table's records (default: its source column, or the product)."`
	Dates    string         `placeholder:"ORDER" help:"The date order, if it cannot be detected: dmy, mdy or ymd."`
	Decimal  string         `placeholder:"MARK" help:"The decimal mark, if it cannot be detected: point or comma."`
	Encoding string         `placeholder:"NAME" help:"The code page, like gbk or windows-1250."`
	Sheet    string         `placeholder:"NAME" help:"The sheet, if several hold usage."`
}

func (u usageFile) options() usagefile.Options {
	return usagefile.Options{Source: u.Source, Dates: u.Dates, Decimal: u.Decimal, Encoding: u.Encoding, Sheet: u.Sheet}
}

// read opens the file, runs work, and closes it.
func (u usageFile) read(work func(file io.ReaderAt, size int64) error) (err error) {
	file := os.Stdin
	if u.File != "-" {
		if file, err = os.Open(u.File); err != nil {
			return fmt.Errorf("opening the usage file: %w", err)
		}
		defer func() { err = errors.Join(err, file.Close()) }()
	}
	switch info, err := file.Stat(); {
	case err != nil:
		return fmt.Errorf("opening the usage file: %w", err)
	case info.IsDir():
		return fmt.Errorf("%s is a folder; name one file in it", u.File)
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
		console.logf("%s: %s: %s", u.File, r.Place, r.Reason)
	}
	if more := refused.Count - len(refused.First); more > 0 {
		console.logf("%s: and %d more", u.File, more)
	}
}
