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
	// Proved says that the address is known to be theirs: by mail, from the
	// provider, or on the operator's word. Otherwise it is only a name.
	Proved    bool
	Connected bool // To the OpenID Connect provider.
	TwoStep   bool
	CreatedAt time.Time
	// PortalLink names the link that a session came from, if it did. Whoever holds it need not be this user.
	PortalLink string
}

// IsStaff reports whether the user works for the operator.
func (u User) IsStaff() bool { return u.Account == "" }

// SignsIn reports whether the user has a way in of their own. Without one only portal links let them in.
func (u User) SignsIn() bool { return u.HasPassword || u.Proved }

// OwnsPreferences is false for a viewer's portal link, which must not change those of the owner that it borrows.
func (u User) OwnsPreferences() bool { return u.PortalLink == "" || u.Role == Owner }

// Roles returns those of an account's users, or of the staff for no account.
func Roles(account AccountID) []Role {
	if account == "" {
		return []Role{Owner, Billing, Support}
	}
	return []Role{Owner, Viewer}
}
