package usagefile_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"

	"meterbook/billing/book"
	"meterbook/billing/usagefile"
)

// warehouse is in Asia/Shanghai, eight hours ahead of UTC.
var warehouse = func() *book.Book {
	b, err := book.Sample("maxcompute-cn")
	if err != nil {
		panic(err)
	}
	return b
}()

type options = usagefile.Options

func read(file string, o options) ([]usagefile.Row, error) {
	f, err := usagefile.Open(strings.NewReader(file), int64(len(file)), warehouse, o)
	if err != nil {
		return nil, err
	}
	var rows []usagefile.Row
	for row, err := range f.Rows() {
		if err != nil {
			return rows, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// describe gives a line for each row, and one for a refusal of the file.
func describe(file string, o options) []string {
	rows, err := read(file, o)
	var lines []string
	for _, row := range rows {
		e := row.Event
		switch {
		case row.Err != nil:
			lines = append(lines, fmt.Sprintf("bad %s: %v", row.Place, row.Err))
		case row.Duplicate:
			lines = append(lines, "duplicate "+string(e.ID))
		default:
			lines = append(lines, fmt.Sprintf("%s/%s %s %s %s %s", e.Source, e.ID, e.Subject, e.Type, e.Time.UTC().Format(time.RFC3339Nano), e.Data.JSON()))
		}
	}
	if err != nil {
		lines = append(lines, "refused: "+err.Error())
	}
	return lines
}

// example is a file and a pattern for each line of its description, in which
// … stands for any text.
type example struct {
	name, file string
	options    options
	want       []string
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			got := describe(e.file, e.options)
			ok := len(got) == len(e.want)
			for i := 0; ok && i < len(got); i++ {
				ok = matches(got[i], e.want[i])
			}
			if !ok {
				t.Errorf("got\n%.2000s\nwant\n%s", strings.Join(got, "\n"), strings.Join(e.want, "\n"))
			}
		})
	}
}

func matches(text, pattern string) bool {
	parts := strings.Split(pattern, "…")
	text, ok := strings.CutPrefix(text, parts[0])
	for _, part := range parts[1:] {
		if !ok || part == "" {
			return ok
		}
		_, text, ok = strings.Cut(text, part)
	}
	return ok && text == ""
}

func lines(all ...string) []string { return all }

func encode(e encoding.Encoding, text string) string {
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return encoded
}
