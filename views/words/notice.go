package words

import (
	"net/url"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// Message is the text of a notice.
type Message struct {
	Title string
	Body  string
	Path  string // The page on which to act on it.
}

// Notice returns a notice's text, for the inbox and for every channel.
func Notice(l locale.Locale, books *catalog.Catalog, n notice.Notice) Message {
	f := n.Facts
	product, selection := string(f.Product), string(f.Plan)
	if e := books.At(f.Product, n.At); e != nil {
		product = l.Name(e.Name)
		l = l.For(e.Book)
		selection = Plan(l, e.Book, f.Plan)
		if f.Units > 0 {
			selection = Selection(l, e.Book, subscription.Selection{Plan: f.Plan, Units: f.Units})
		}
	}
	if n.Kind == notice.Overdue || n.Kind == notice.Suspended || n.Kind == notice.ReleaseWarning || n.Kind == notice.InvoiceDue {
		f.Amount = Payable(f.Amount, f.Currency)
	}
	pairs := []string{
		"account", string(f.Account), "product", product, "subscription", string(f.Subscription),
		"resources", affectedResources(l, f), "amount", l.Money(f.Amount, f.Currency), "balance",
		l.Money(f.Balance, f.Currency),
		"date", l.Time(f.Date), "deadline", l.Time(f.Deadline), "selection", selection,
		"unbilled", l.Money(f.Unbilled, f.Currency), "invoice", f.Invoice.String(),
	}
	switch n.Kind {
	case notice.BudgetReached, notice.BudgetForecast:
		return budgetNotice(l, n, product)
	case notice.Blocked, notice.QuotaReached, notice.IncludedReached:
		if f.FirstUse && f.Cause == billing.ByNoFunds {
			return Message{
				Title: l.T("notice.blocked.first_use", pairs...), Body: l.T("notice.blocked.first_use.body", pairs...),
				Path: "/top-up",
			}
		}
		return usageNotice(l, books.At(f.Product, n.At), n, pairs)
	case notice.PasswordChanged, notice.TwoStepEnabled, notice.TwoStepDisabled, notice.RecoveryCodesChanged,
		notice.ProviderConnected, notice.TwoStepReset, notice.AddressChanged:
		return credentialsNotice(l, n)
	case notice.InvoiceIssued:
		return invoiceNotice(l, books.Zone(f.Currency), f)
	case notice.PricesCorrected:
		return pricesCorrectedNotice(l, f, product)
	case notice.ContactChanged:
		return contactNotice(l, n)
	default:
	}
	title, keys := noticeKeys(n)
	var sentences []string
	for _, key := range keys {
		sentences = append(sentences, l.T(key, pairs...))
	}
	if f.FallingBack > 0 {
		sentences = append(sentences, l.N("notice.falling_back", int64(f.FallingBack), "plan", selection))
	}
	if f.Detail != "" {
		sentences = append(sentences, l.T("notice.detail", "detail", f.Detail))
	}
	return Message{Title: l.T(title, pairs...), Body: l.Sentences(sentences...), Path: pathOf(n)}
}

// noticeKeys chooses the messages for a notice's title and sentences, so that it claims only what its facts support.
func noticeKeys(n notice.Notice) (title string, sentences []string) {
	f := n.Facts
	key := "notice." + string(n.Kind)
	isRelease := n.Kind == notice.ReleaseWarning || n.Kind == notice.Released
	switch {
	case isRelease && f.Count == 0 && f.Subscription != "":
		return key + ".subscription", []string{key + ".subscription.body"}
	case n.Kind == notice.Unblocked && f.FirstUse:
		return key + ".first_use", []string{key + ".first_use.body"}
	case f.Cancelled && f.Amount > 0:
		return key + ".cancelled", []string{key + ".cancelled.body", key + ".cancelled.refund"}
	case f.Cancelled:
		return key + ".cancelled", []string{key + ".cancelled.body"}
	case f.AutoRenews:
		sentences = []string{key + ".renews"}
	case n.Kind == notice.ReleaseWarning && f.OtherHolds:
		return key, []string{key + ".body", key + ".both"}
	case n.Kind == notice.ReleaseWarning:
		return key, []string{key + ".body", key + "." + string(f.Cause)}
	case n.Kind == notice.Suspended && f.OtherHolds:
		sentences = []string{key + "." + string(f.Cause) + ".also"}
	case n.Kind == notice.Suspended:
		sentences = []string{key + "." + string(f.Cause)}
	case n.Kind == notice.Resumed && f.OtherHolds:
		sentences = []string{key + ".blocked"}
	case n.Kind == notice.LowBalance && f.Unbilled > 0:
		sentences = []string{key + ".unbilled"}
	case n.Kind == notice.BalanceThreshold && f.Unbilled > 0:
		return key + ".unbilled_title", []string{key + ".unbilled"}
	case n.Kind == notice.Overdue && f.Invoice != 0:
		sentences = []string{key + ".invoice"}
	case f.NoImpact:
		sentences = []string{key + ".no_impact"}
	case n.Kind == notice.Renewed && f.ChangePostponed:
		sentences = []string{key + ".body", key + ".postponed"}
	case n.Kind == notice.Renewed && f.Plan != "":
		sentences = []string{key + ".body", key + ".changed"}
	case n.Kind == notice.RenewalFailed:
		sentences = renewalFailureKeys(n)
	default:
		sentences = []string{key + ".body"}
	}
	if f.Deadline.After(n.At) {
		sentences = append(sentences, key+".deadline")
	}
	if f.Trial {
		return key + ".trial", sentences
	}
	return key, sentences
}

func renewalFailureKeys(n notice.Notice) []string {
	why, term := "notice.renewal_failed.body", "notice.renewal_failed.ends"
	if n.Facts.Detail != "" { // It was refused, so it has no price.
		why = "notice.renewal_failed.refused"
	}
	if !n.Facts.Date.After(n.At) {
		term = "notice.renewal_failed.ended"
	}
	return []string{why, term}
}

func affectedResources(l locale.Locale, f notice.Facts) string {
	var names []string
	for _, id := range f.Resources {
		names = append(names, string(id))
	}
	if more := f.Count - len(names); more > 0 {
		return l.N("list.more", int64(more), "list", l.List(names))
	}
	if len(names) == 0 {
		return string(f.Subscription)
	}
	return l.List(names)
}

func pathOf(n notice.Notice) string {
	switch f := n.Facts; {
	case n.Account == "" && f.Account != "":
		return "/admin/customers/" + url.PathEscape(string(f.Account))
	case n.Kind == notice.ClockJumped:
		return "/admin/operations"
	case n.Kind == notice.Restored:
		return "/admin/restore"
	case n.Account == "":
		return "/admin"
	case n.Kind == notice.InvoiceDue || n.Kind == notice.Overdue && f.Invoice != 0:
		return "/invoices/" + f.Invoice.String() + "/pay"
	case f.Checkout != "":
		return "/checkout/" + f.Checkout
	case n.Kind == notice.BalanceCorrected:
		return "/balance"
	case f.Order != 0:
		return "/orders/" + f.Order.String()
	case f.Subscription != "":
		return "/subscriptions/" + url.PathEscape(string(f.Subscription))
	case f.Count > 0 && (f.Cause != billing.ByDebt || n.Kind == notice.Released):
		return "/resources"
	}
	return "/top-up"
}
