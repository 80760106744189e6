package billing

import "time"

// Role is what a user may do.
type Role string

// An Owner may do everything: for staff in the whole portal, for a customer in
// their account. Billing and Support are staff; Viewer is a customer.
const (
	Owner   Role = "owner"
	Billing Role = "billing"
	Support Role = "support"
	Viewer  Role = "viewer"
)

// User is someone who signs in.
type User struct {
	ID          UserID
	Account     AccountID // Empty for staff.
	Email       Email
	Role        Role
	Language    Language // Empty to follow the browser.
	Zone        string   // Empty to follow each product's.
	HasPassword bool
	CreatedAt   time.Time
}

// IsStaff reports whether the user works for the operator.
func (u User) IsStaff() bool { return u.Account == "" }
