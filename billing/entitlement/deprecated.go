package entitlement

import (
	"meterbook/billing"
	"meterbook/billing/book"
)

// Join returns every reason why a resource cannot go on a plan.
//
// Deprecated: use CheckJoin.
func Join(b *book.Book, j Joining) []billing.Reason { return CheckJoin(b, j) }

// Report returns the reasons to refuse a resource's new attributes.
//
// Deprecated: use CheckAttributes.
func Report(b *book.Book, plan *book.Plan, before, after book.Values) []billing.Reason {
	return CheckAttributes(b, plan, before, after)
}

// Sold returns a reason if a product is not sold in the account's currency.
//
// Deprecated: use CheckCurrency.
func Sold(b *book.Book, account billing.Account) []billing.Reason { return CheckCurrency(b, account) }

// Succeeds returns every reason why a new version of a book cannot replace the old one.
//
// Deprecated: use CheckNewVersion.
func Succeeds(old, next *book.Book, used []Placement) []billing.Reason {
	return CheckNewVersion(old, next, used)
}

// Keeps returns the reasons why a plan and region cannot be kept under the next book.
//
// Deprecated: use CheckPlacement.
func Keeps(old, next *book.Book, p Placement) []billing.Reason { return CheckPlacement(old, next, p) }
