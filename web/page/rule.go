package page

import (
	"meterbook/billing"
)

// Rule says who may use a route. Every route must have one.
type Rule string

// The rules.
const (
	Anyone       Rule = "anyone"
	SignedIn     Rule = "signed in"
	CustomerSees Rule = "customer sees"
	CustomerActs Rule = "customer acts"
	StaffSees    Rule = "staff sees"
	StaffBills   Rule = "staff bills" // Money, prices and customers.
	StaffOwns    Rule = "staff owns"  // Access and integrations.

	// SignedByStripe admits no user: the request has a signature in place of a session and a CSRF token.
	SignedByStripe Rule = "signed by Stripe"
)

func (r Rule) isForCustomers() bool { return r == CustomerSees || r == CustomerActs }

func (r Rule) allows(u billing.User) bool {
	switch r {
	case Anyone, SignedIn:
		return true
	case CustomerSees:
		return !u.IsStaff()
	case CustomerActs:
		return !u.IsStaff() && u.Role == billing.Owner
	case StaffSees:
		return u.IsStaff()
	case StaffBills:
		return u.IsStaff() && (u.Role == billing.Owner || u.Role == billing.Billing)
	case StaffOwns:
		return u.IsStaff() && u.Role == billing.Owner
	}
	return false
}
