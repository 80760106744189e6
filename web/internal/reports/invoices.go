package reports

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/store"
	"meterbook/views/documents"
	"meterbook/views/locale"
	"meterbook/views/ubl"
)

// writeInvoices zips a month's invoices, each in its account's language. Those that lack a detail for UBL have only
// their PDF, and are listed in a file of their own.
func writeInvoices(ctx context.Context, w io.Writer, s *store.Store, month time.Time) error {
	status, errStatus := s.Status(ctx)
	seller, errSeller := s.Seller(ctx)
	if err := cmp.Or(errStatus, errSeller); err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	var withoutUBL bytes.Buffer
	for listed, err := range s.EachInvoice(ctx, invoice.Filter{Month: month}) {
		if err != nil {
			return err
		}
		v := invoice.Itemized{Invoice: listed}
		if v.IsStatement() { // Only its PDF lists the items.
			if v, err = s.Invoice(ctx, v.ID); err != nil {
				return err
			}
		}
		account, err := s.Account(ctx, v.Account)
		if err != nil {
			return err
		}
		l := locale.New(account.Language, "", nil)
		pdf, err := documents.Invoice(l, status.Catalog, *status.Brand, v)
		if err != nil {
			return fmt.Errorf("render %v: %w", v.ID, err)
		}
		if err := addFile(archive, v.ID.String()+".pdf", v.IssuedAt, pdf.Content); err != nil {
			return err
		}
		xml, err := ubl.Invoice(l, status.Catalog, v.Invoice, invoice.Between(seller, account))
		if _, refused := errors.AsType[*billing.Error](err); refused {
			fmt.Fprintf(&withoutUBL, "%v (%s): %v\n", v.ID, v.Account, err)
			continue
		}
		if err != nil {
			return fmt.Errorf("write %v as UBL: %w", v.ID, err)
		}
		if err := addFile(archive, v.ID.String()+".xml", v.IssuedAt, xml); err != nil {
			return err
		}
	}
	if withoutUBL.Len() > 0 {
		if err := addFile(archive, "without-ubl.txt", status.Now, withoutUBL.Bytes()); err != nil {
			return err
		}
	}
	return archive.Close()
}

func addFile(archive *zip.Writer, name string, modified time.Time, content []byte) error {
	file, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: modified})
	if err == nil {
		_, err = file.Write(content)
	}
	return err
}
