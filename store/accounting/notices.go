package accounting

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
	"meterbook/billing/webhook"
	"meterbook/store/internal/resources"
	"meterbook/store/messaging"
)

// notify issues a notice to the account, in the transaction that causes it.
func (c *customer) notify(kind notice.Kind, facts notice.Facts) (billing.NoticeID, error) {
	facts.Currency = c.account.Currency
	facts.Balance = c.account.Balance()
	if kind == notice.LowBalance || kind == notice.BalanceThreshold || kind == notice.Overdue {
		payload := webhook.Balance{
			Account: c.account.ID, Balance: facts.Balance, Unbilled: facts.Unbilled, Currency: facts.Currency, Notice: kind,
		}
		if err := messaging.EmitWebhook(c.Op, webhook.BalanceLow, payload); err != nil {
			return 0, err
		}
	}
	return messaging.IssueNotice(c.Op, c.account.Account, kind, facts, "")
}

// notifyOfBalance issues a notice of a low balance or a debt.
func (c *customer) notifyOfBalance(kind notice.Kind) (billing.NoticeID, error) {
	if kind != notice.Overdue {
		return c.notify(kind, overdue.WarningFacts(kind, c.account.Account))
	}
	running, err := resources.RunningProducts(c.Tx, c.account.ID)
	if err != nil {
		return 0, err
	}
	facts := overdue.DebtFacts(c.Catalog, running, c.account.Account, c.Now)
	unpaid, err := c.updateArrears()
	if err != nil {
		return 0, err
	}
	return c.notify(kind, unpaid.NameOverdue(facts, c.Now))
}

// notifyOfExpiry issues a notice about a subscription's coming or past expiry.
func (c *customer) notifyOfExpiry(kind notice.Kind, s subscription.Subscription) (billing.NoticeID, error) {
	if kind == notice.ExpiryReminder && s.Renewal == subscription.Auto && s.EndsWithTrial() {
		dueAt := overdue.PolicyOf(c.Catalog, s.Product).NextRenewalStep(s)
		attempt, err := c.priceAttempt(s, dueAt)
		if err != nil {
			return 0, err
		}
		if attempt.Refusal == nil {
			return c.notify(kind, overdue.TrialFacts(s, attempt, dueAt))
		}
	}
	d, err := loadDunning(c.Op, c.account.Account)
	if err != nil {
		return 0, err
	}
	facts := d.ExpiryFacts(s)
	if o := c.cancellation; o != nil && o.Subscription == s.ID {
		facts.Cancelled, facts.Order, facts.Amount = true, o.ID, -o.Amount
	}
	return c.notify(kind, facts)
}

// notifyOfResource issues a notice that someone has suspended, resumed or released a resource.
func (c *customer) notifyOfResource(kind notice.Kind, r billing.Resource, cause billing.Cause) error {
	facts := notice.Facts{Product: r.Product, Cause: cause, OtherHolds: kind == notice.Resumed && r.Blocks != 0}
	facts.Name(r.ID)
	_, err := c.notify(kind, facts)
	return err
}

// notifyOfPayment issues a notice about a payment, or about one of its refunds or disputes.
func (c *customer) notifyOfPayment(kind notice.Kind, p payment.Payment, amount money.Amount) error {
	_, err := c.notify(kind, notice.Facts{Amount: amount, Detail: p.ID.String()})
	return err
}

// alertStaffOfPayment alerts the staff about a payment, or about one of its refunds or disputes, once for each token.
func (c *customer) alertStaffOfPayment(
	kind notice.Kind, p payment.Payment, amount money.Amount, token payment.Token,
) error {
	facts := notice.Facts{Account: p.Account, Amount: amount, Currency: p.Currency, Detail: p.ID.String()}
	return messaging.Alert(c.Op, kind, facts, string(token))
}
