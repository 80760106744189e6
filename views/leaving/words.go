// Package leaving renders the console's pages for a customer who leaves, and for reusing a resource's id.
package leaving

import (
	"meterbook/billing/closure"
	"meterbook/billing/money"
	"meterbook/views/ui"
	"meterbook/views/words"
)

func obstacleText(p *ui.Page, o closure.Obstacle) string {
	text := p.Reason(nil, o.Reason())
	if o.Until.IsZero() {
		return text
	}
	return p.Sentences(text, p.T("leaving.billed_by", "time", p.Time(o.Until)))
}

// resolutions returns the steps that take an obstacle away.
func resolutions(p *ui.Page, o closure.Obstacle) []ui.NextStep {
	account := string(p.Customer.ID)
	to := func(id, link string) []ui.NextStep { return []ui.NextStep{ui.To(id, link)} }
	withAmount := func(page string) string { return ui.Link(path(p, page), nil, "amount", o.Amount.String()) }
	payments := ui.To("leaving.see_payments", ui.Link("/admin/payments", nil, "account", account))
	switch o.Code {
	case closure.ResourcesRunning:
		return to("nav.resources", path(p, "resources"))
	case closure.SubscriptionsRunning:
		return to("nav.subscriptions", ui.Link("/admin/renewals", nil, "account", account, "within", "all"))
	case closure.CommitmentRunning:
		return to("contracts.title", path(p, "contracts"))
	case closure.UsageUnbilled:
		return to("leaving.see_usage", path(p))
	case closure.PaymentPending:
		return []ui.NextStep{payments}
	case closure.CashLeft:
		return append(to("money.payout", withAmount("payout")), payments)
	case closure.DebtLeft:
		return append(to("money.transfer", withAmount("transfer")), ui.To("write_off.title", path(p, "write-off")))
	case closure.MailPending:
		return to("leaving.see_outbox", "/admin/outbox")
	default:
		return to("leaving.close.title", path(p, "close"))
	}
}

func settlementSteps(p *ui.Page, s closure.Settlement) (steps []words.Step) {
	signed := func(a money.Amount) string { return p.Signed(a, s.Currency) }
	rounding := words.Step{Label: p.T("entry.rounding"), Result: signed(s.Rounding)}
	var totals []string
	for _, total := range s.Invoiced {
		totals = append(totals, p.Amount(total))
	}
	steps = append(steps, words.Step{Label: p.T("col.balance"), Result: p.Amount(s.Cash + s.Credit)})
	if s.Credit != 0 {
		steps = append(steps, words.Step{Label: p.T("leaving.close.forfeited"), Result: signed(-s.Credit)})
	}
	if len(totals) > 0 {
		rounding.Sum = p.T("leaving.close.last_invoice", "amount", p.List(totals))
		steps = append(steps, rounding)
	}
	left := s.Remainder()
	if left != 0 && len(s.Obstacles(true)) == 0 {
		steps = append(steps, words.Step{Label: p.T("entry.remainder"), Result: signed(-left)})
		left = 0
	}
	return append(steps, words.Step{Label: p.T("leaving.close.after"), Result: p.Amount(left), Strong: true})
}

func count(p *ui.Page, label, fate string, n int64) words.Step {
	return words.Step{Label: label, Sum: fate, Result: p.Count(n)}
}

// deletedSteps lists what goes both when an account is erased and when it is deleted.
func deletedSteps(p *ui.Page, r closure.Records) []words.Step {
	deleted := p.T("leaving.fate.deleted")
	steps := []words.Step{count(p, p.T("leaving.records.users"), deleted, r.Users)}
	if r.SharedSignIns > 0 {
		steps = append(steps, count(p, p.T("leaving.records.shared"), p.T("leaving.fate.kept"), r.SharedSignIns))
	}
	return append(steps,
		count(p, p.T("nav.notices"), deleted, r.Notices),
		count(p, p.T("leaving.records.channels"), deleted, r.Channels),
		count(p, p.T("leaving.records.audit"), p.T("leaving.fate.anonymous"), r.AuditEntries))
}

func erasureSteps(p *ui.Page, r closure.Records) []words.Step {
	return append(deletedSteps(p, r),
		count(p, p.T("nav.resources"), p.T("leaving.fate.anonymous"), r.Resources),
		count(p, p.T("leaving.records.notes"), p.T("leaving.fate.deleted"), r.Notes),
		count(p, p.T("nav.invoices"), p.T("leaving.fate.kept"), r.Invoices))
}

func deletionSteps(p *ui.Page, r closure.Records) []words.Step {
	return append(deletedSteps(p, r), count(p, p.T("nav.resources"), p.T("leaving.fate.deleted"), r.Resources))
}
