package notify

import (
	"context"
	"fmt"

	"meterbook/billing/notice"
	"meterbook/views/documents"
	"meterbook/views/locale"
)

// attachments renders the files that go with a notice's mail. They are made for each attempt, so none is stored.
func (m *Mailer) attachments(ctx context.Context, l locale.Locale, n notice.Notice) ([]documents.PDF, error) {
	if n.Kind != notice.InvoiceIssued {
		return nil, nil
	}
	v, err := m.store.Invoice(ctx, n.Facts.Invoice)
	if err != nil {
		return nil, fmt.Errorf("loading %s to attach it: %w", n.Facts.Invoice, err)
	}
	status, err := m.store.Status(ctx)
	if err != nil {
		return nil, fmt.Errorf("loading the price books and the brand: %w", err)
	}
	file, err := documents.Invoice(l, status.Catalog, *status.Brand, v)
	return []documents.PDF{file}, err
}
