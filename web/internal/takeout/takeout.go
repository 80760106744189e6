// Package takeout writes all of an account's data as a zip, for the portal, the console and the API.
package takeout

import (
	"archive/zip"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/billing/invoice"
	"meterbook/billing/rating"
	"meterbook/store"
	"meterbook/store/system"
	"meterbook/views/export"
	"meterbook/views/locale"
	"meterbook/views/sheet"
	"meterbook/views/wire"
	"meterbook/web/internal/printable"
)

// MediaType is that of the file.
const MediaType = "application/zip"

// FileName returns the name of an account's file.
func FileName(account billing.AccountID) string { return url.PathEscape(string(account)) + "-data.zip" }

// takeout is a zip that is being written.
type takeout struct {
	ctx     context.Context
	store   *store.Store
	zip     *zip.Writer
	status  system.Status
	account billing.Account
	locale  locale.Locale
	// products is those of its resources, each with the time before which its records have been archived.
	products map[billing.ProductID]time.Time
}

// Write streams an account's data. It reads a page at a time, so neither its memory nor a transaction grows with them.
func Write(ctx context.Context, w io.Writer, s *store.Store, id billing.AccountID) error {
	account, errAccount := s.Account(ctx, id)
	status, errStatus := s.Status(ctx)
	if err := cmp.Or(errAccount, errStatus); err != nil {
		return err
	}
	t := &takeout{
		ctx: ctx, store: s, zip: zip.NewWriter(w), status: status, account: account,
		locale: locale.New(account.Language, "", nil), products: map[billing.ProductID]time.Time{},
	}
	for _, write := range []func() error{t.lists, t.settings, t.invoices, t.usage, t.manifest} {
		if err := write(); err != nil {
			return fmt.Errorf("export the account %s: %w", id, err)
		}
	}
	return t.zip.Close()
}

func (t *takeout) create(name string) (io.Writer, error) {
	return t.zip.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: t.status.Now})
}

func writeJSON[T any](t *takeout, name string, value T) error {
	w, err := t.create(name)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// pager reads one page of a list.
type pager[T any] func(billing.Paging) (billing.Page[T], error)

// pageSize is small because a bill with its working can be large.
const pageSize = 100

func (read pager[T]) each(visit func(T) error) error {
	for item, err := range billing.AllItems(billing.Paging{Limit: pageSize}, read) {
		if err == nil {
			err = visit(item)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// writeList writes a JSON array with an item on each line.
func writeList[T, U any](t *takeout, name string, read pager[T], convert func(T) U) error {
	w, err := t.create(name)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(w, "["); err != nil {
		return err
	}
	separator := "\n"
	if err := read.each(func(item T) error {
		text, err := json.Marshal(convert(item))
		if err == nil {
			_, err = io.WriteString(w, separator+string(text))
		}
		separator = ",\n"
		return err
	}); err != nil {
		return fmt.Errorf("write %s: %w", name, err)
	}
	_, err = io.WriteString(w, "\n]\n")
	return err
}

// ofAccount returns the pager of one of the store's lists of an account.
func ofAccount[T any](
	t *takeout, list func(context.Context, billing.AccountID, billing.Paging) (billing.Page[T], error),
) pager[T] {
	return func(p billing.Paging) (billing.Page[T], error) { return list(t.ctx, t.account.ID, p) }
}

func (t *takeout) invoices() error {
	all := ofAccount(t, t.store.Invoices)
	if err := writeList(t, "invoices.json", all, wire.NewInvoice); err != nil {
		return err
	}
	return all.each(func(v invoice.Invoice) error {
		document, err := printable.Invoice(t.ctx, t.store, v.ID)
		if err != nil {
			return err
		}
		file, err := document.Render(t.locale, t.status.Catalog, *t.status.Brand, v.Parties.Seller)
		if err != nil {
			return err
		}
		w, err := t.create("invoices/" + v.ID.String() + ".pdf")
		if err == nil {
			_, err = w.Write(file.Content)
		}
		return err
	})
}

// usage writes each product's records, from the first that has not been archived.
func (t *takeout) usage() error {
	for product := range t.products {
		span := calendar.Period{Start: rating.Earliest, End: t.status.Now.Add(2 * rating.MaxAhead)}
		f := explore.Filter{Product: product, Span: span}
		newest, err := t.store.UsageRecords(t.ctx, t.account.ID, f, explore.Estimate{}, billing.Paging{Limit: 1})
		if err != nil {
			return err
		}
		t.products[product] = newest.ArchivedThrough
		f.Span.Start = calendar.Later(span.Start, newest.ArchivedThrough)
		usage, err := t.store.ExportUsage(t.ctx, t.account.ID, f)
		if err != nil {
			return err
		}
		w, err := t.create("usage/" + url.PathEscape(string(product)) + ".csv")
		if err != nil {
			return err
		}
		if err := export.Records(w, sheet.CSV, t.locale, usage.Books, usage.Records); err != nil {
			return err
		}
	}
	return nil
}

func (t *takeout) manifest() error {
	archived := map[billing.ProductID]time.Time{}
	for product, through := range t.products {
		if !through.IsZero() {
			archived[product] = through.UTC()
		}
	}
	return writeJSON(t, "export.json", struct {
		Account    billing.AccountID               `json:"account"`
		ExportedAt time.Time                       `json:"exported_at"`
		Archived   map[billing.ProductID]time.Time `json:"usage_archived_before"`
	}{t.account.ID, t.status.Now.UTC(), archived})
}
