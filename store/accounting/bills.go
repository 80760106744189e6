package accounting

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/business"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/live"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/billing/webhook"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/revenue"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
	"meterbook/store/metering"
)

// IssueBills issues the bills of an account's rated periods, all of one product. The caller holds its lock.
func IssueBills(o *txn.Op, account billing.AccountID, periods []metering.RatedPeriod) error {
	recent, err := loadRecentBills(o, account) // First, while they can be read with other accounts'.
	if err != nil {
		return err
	}
	return withCustomerWallet(o, account, ledger.LoadWalletToCharge, func(c *customer) error {
		c.recentBills = recent
		// A bill only confirms what was counted as unbilled. The check is for usage that no server saw arrive, and
		// for a new low-balance mark that time alone can reach before the next bill.
		b := o.Catalog.At(periods[0].Due.Product, o.Now).Book
		c.needsUsageCheck = live.IsWatched(b) || c.account.HasOwnAlerts() || b.ChargesForTime() && b.Cycle != calendar.Hour
		if err := c.issueBills(periods, c.settleOtherProductsFirst); err != nil {
			return err
		}
		return c.finishAdjustments(periods)
	})
}

// finishAdjustments issues all the account's bills that are due, if some adjustments have just cleared its debt or
// put it in debt. Late usage can move many periods, up and down, and only their sum may change its standing.
func (c *customer) finishAdjustments(issued []metering.RatedPeriod) error {
	isAdjustment := func(p metering.RatedPeriod) bool { return p.Bill.Kind() == bill.Adjustment }
	wasOverdue := !c.account.Standing.OverdueSince.IsZero()
	if !slices.ContainsFunc(issued, isAdjustment) || wasOverdue == (c.account.Owed() > 0) {
		return nil
	}
	return c.settleBefore(c.Now.Add(billing.Precision), "")
}

// settleOtherProductsFirst lets other products' earlier bills use the credit first, as they would without downtime.
func (c *customer) settleOtherProductsFirst(p metering.RatedPeriod) error {
	if len(c.wallet.Grants) == 0 || c.Now.Sub(p.Due.DueAt) <= subscription.Lateness {
		return nil
	}
	return c.settleBefore(p.Due.DueAt, p.Due.Product)
}

// issueBills issues the bills of one product, and then checks the account's budgets and its low-balance mark.
func (c *customer) issueBills(periods []metering.RatedPeriod, beforeEach func(metering.RatedPeriod) error) error {
	if len(periods) == 0 {
		return nil
	}
	for i, p := range periods {
		if err := beforeEach(p); err != nil {
			return err
		}
		if err := c.issueRatedBill(p); err != nil {
			return err
		}
		if err := c.adjustShortfallAfter(p, periods[i+1:]...); err != nil {
			return err
		}
	}
	first := periods[0].Bill
	if err := c.sendBudgetAlerts(first.Product, first.Period.Start); err != nil {
		return err
	}
	return c.updateLowMark()
}

// issueBill stores a period's bill, and posts it to the ledger.
func (c *customer) issueBill(p metering.RatedPeriod) (bill.Bill, error) {
	b := *p.Bill
	b.IssuedAt = c.Now
	details, err := p.Details()
	if err != nil {
		return b, err
	}
	if err := bills.Insert(c.Tx, &b, details); err != nil {
		return b, err
	}
	for i := range c.recentBills {
		c.recentBills[i].Add(b.Summary)
	}
	c.awaitInvoice(c.Now)
	if b.Kind() == bill.Usage { // An adjustment's month is invoiced or queued already.
		c.awaitInvoice(invoice.Middle(b.Period))
	}
	if err := c.postBill(b, p); err != nil {
		return b, err
	}
	if err := messaging.EmitWebhook(c.Op, webhook.BillIssued, webhook.OfBill(b.Summary, c.account.Currency)); err != nil {
		return b, err
	}
	if err := c.alertUnpriced(b); err != nil {
		return b, err
	}
	return b, c.alertQuoteNeeded(b)
}

// postBill charges a bill to the wallet, or refunds a negative one, and records its revenue.
func (c *customer) postBill(b bill.Bill, p metering.RatedPeriod) error {
	if b.Total < 0 || len(p.Earlier) > 0 || len(p.Accrued) > 0 { // Money may come back, and pay debts.
		if err := c.wallet.LoadDebts(c.Tx); err != nil {
			return err
		}
	}
	paid, err := c.paidSoFar(p)
	if err != nil {
		return err
	}
	if len(p.Earlier) > 0 {
		withheld := wallet.Entry{Kind: wallet.RefundWithheld, Note: b.ID.String()}
		charges := func() ([]wallet.Entry, error) { return ledger.OfPeriod(c.Tx, b.Adjusts) }
		if err := c.withhold(withheld, paid.CashRefund(c.wallet.Grants, b.Total), charges); err != nil {
			return err
		}
	}
	price := wallet.Price{Total: b.Total, Tax: b.Tax}
	entry := wallet.Entry{Kind: wallet.Bill, Bill: b.ID, Note: b.Reason}
	if b.Kind() == bill.Adjustment {
		entry.Kind = wallet.Adjustment
	}
	at := wallet.BillTimes{PeriodEnd: b.Period.End, DueAt: calendar.Later(p.Due.DueAt, p.Due.QueuedAt), Now: c.Now}
	entry.Postings = c.wallet.PayBill(b.ID, price, at, paid)
	if entry.Postings != (wallet.Postings{}) {
		if _, err := c.post(entry); err != nil {
			return err
		}
	}
	return c.recordRevenue(b.Product, b.Period.Start, price)
}

// paidSoFar returns how a period's earlier bills were paid.
func (c *customer) paidSoFar(p metering.RatedPeriod) (paid wallet.Paid, err error) {
	paid = wallet.Paid{Billed: bill.Add(p.Earlier).Total, Accrued: p.Accrued}
	if len(p.Earlier) == 0 {
		return paid, nil
	}
	for _, earlier := range p.Earlier {
		paid.Bills = append(paid.Bills, earlier.ID)
	}
	if err := c.wallet.Save(c.Tx); err != nil {
		return paid, err
	}
	paid.Credit, err = ledger.CreditSpent(c.Tx, paid.Bills)
	return paid, err
}

// recordRevenue adds a bill's or an order's price before tax to the revenue of the month that contains a time.
func (c *customer) recordRevenue(product billing.ProductID, at time.Time, price wallet.Price) error {
	if price.Total == price.Tax {
		return nil
	}
	month := business.MonthOf(at, c.Catalog.At(product, at).Zone)
	return revenue.Add(c.Tx, month, product, c.account.ID, price.Total-price.Tax)
}
