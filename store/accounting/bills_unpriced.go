package accounting

import (
	"time"

	"meterbook/billing/bill"
	"meterbook/billing/notice"
	"meterbook/store/messaging"
)

// reportUnpriced tells the staff, once a day for each charge, of a line whose formula divided by zero.
func (c *customer) reportUnpriced(b bill.Bill) error {
	for _, line := range b.Statement.Lines {
		if line.Working == nil || !line.Working.Unpriced || b.Reason != "" {
			continue
		}
		facts := notice.Facts{Account: b.Account, Product: b.Product, Bill: b.ID, Detail: b.ID.String() + ", " + string(line.Charge)}
		if err := messaging.Alert(c.Op, notice.ChargeUnpriced, facts, c.Now.Format(time.DateOnly)+" "+string(line.Charge)); err != nil {
			return err
		}
	}
	return nil
}
