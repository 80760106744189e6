package commands

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

// Book groups the commands for price books.
type Book struct {
	List  bookList  `cmd:"" help:"List the sample price books."`
	Show  bookShow  `cmd:"" help:"Print a sample, to start your own from."`
	Check bookCheck `cmd:"" help:"Check a price book, and run its examples."`
}

type bookList struct{}

func (bookList) Run(console *Console) error {
	for _, name := range book.SampleNames() {
		b, err := book.Sample(name)
		if err != nil {
			return err
		}
		console.printf("%-16s %s  %-5s  %s", name, b.Currency, b.Cycle, b.Name.In(billing.English))
	}
	return nil
}

type bookShow struct {
	Name string `arg:"" help:"A name from the list of samples."`
}

func (c *bookShow) Run(console *Console) error {
	b, err := book.Sample(c.Name)
	if err == nil {
		_, err = io.WriteString(console, b.Source)
	}
	return err
}

type bookCheck struct {
	File string `arg:"" help:"A price book in YAML."`
}

func (c *bookCheck) Run(console *Console) error {
	b, err := loadBook(c.File)
	if err != nil {
		return err
	}
	if err := rating.CheckExamples(b); err != nil {
		return inFile(c.File, err)
	}
	for _, w := range b.Warnings {
		console.logf("Warning: %s: %s", c.File, w.Problem)
	}
	console.printf("%s is valid: %s has %s, %s and %s.", c.File, b.Product,
		count(len(b.Charges), "charge"), count(len(b.Plans), "plan"), count(len(b.Examples), "passing example"))
	if !b.SelfService {
		console.printf("Customers cannot create or release its resources; only staff and API keys can.")
	}
	return nil
}

// loadBook reads a file or, if there is none of that name, a sample.
func loadBook(name string) (*book.Book, error) {
	if info, err := os.Stat(name); (err != nil || info.IsDir()) && !strings.ContainsAny(name, `./\`) {
		return book.Sample(name)
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, fmt.Errorf("reading the price book: %w", err)
	}
	source, err := io.ReadAll(io.LimitReader(file, book.MaxBytes+1))
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, fmt.Errorf("reading the price book: %w", err)
	}
	b, err := book.Load(source)
	return b, inFile(name, err)
}

// inFile puts a file's name before each of its problems.
func inFile(name string, err error) error {
	problems, ok := errors.AsType[book.Problems](err)
	if !ok {
		return err
	}
	errs := make([]error, len(problems))
	for i, problem := range problems {
		errs[i] = fmt.Errorf("%s: %s", name, problem)
	}
	return errors.Join(errs...)
}
