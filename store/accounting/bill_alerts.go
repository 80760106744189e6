package accounting

import (
	"time"

	"meterbook/billing/bill"
	"meterbook/billing/notice"
	"meterbook/billing/rating"
	"meterbook/store/messaging"
)

// alertUnpriced alerts the staff, once a day for each charge, to a line whose formula divided by zero.
func (c *customer) alertUnpriced(b bill.Bill) error {
	for _, line := range b.Statement.Lines {
		if line.Working == nil || !line.Working.Unpriced || b.Reason != "" {
			continue
		}
		charge := string(line.Charge)
		facts := notice.Facts{Account: b.Account, Product: b.Product, Bill: b.ID, Detail: b.ID.String() + ", " + charge}
		if err := messaging.Alert(c.Op, notice.ChargeUnpriced, facts, c.Now.Format(time.DateOnly)+" "+charge); err != nil {
			return err
		}
	}
	return nil
}

// alertQuoteNeeded alerts the staff, once a month for each charge, to a quantity beyond the list prices.
func (c *customer) alertQuoteNeeded(b bill.Bill) error {
	if b.ReratedBy != 0 && b.Kind() == bill.Adjustment {
		return nil // The quantity is no news.
	}
	e := c.Catalog.Version(b.Product, b.Version)
	for _, line := range b.Statement.Lines {
		if !rating.NeedsQuote(e.Book, line) {
			continue
		}
		facts := notice.Facts{Account: b.Account, Product: b.Product, Bill: b.ID, Detail: string(line.Charge)}
		if err := messaging.Alert(c.Op, notice.QuoteNeeded, facts, c.Now.Format("2006-01 ")+facts.Detail); err != nil {
			return err
		}
	}
	return nil
}
