package accounting

import (
	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/store/messaging"
)

// tell issues a notice to the account, in the transaction that causes it.
func (c *customer) tell(kind notice.Kind, facts notice.Facts) (billing.NoticeID, error) {
	facts.Currency, facts.Balance = c.account.Currency, c.account.Balance()
	if err := c.announceBalance(kind); err != nil {
		return 0, err
	}
	return messaging.IssueNotice(c.Op, c.account.Account, kind, facts, "")
}

func (c *customer) announceBalance(kind notice.Kind) error {
	if kind != notice.LowBalance && kind != notice.BalanceThreshold && kind != notice.Overdue {
		return nil
	}
	return messaging.EmitWebhook(c.Op, webhook.BalanceLow, webhook.Balance{Account: c.account.ID, Balance: c.account.Balance(), Currency: c.account.Currency, Notice: kind})
}
