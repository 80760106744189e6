package billing

import "time"

// Role is what a user may do.
type Role string

// The roles. An Owner may do everything: a staff owner in the whole portal, and a customer's owner in their
// account. Billing and Support are staff roles, and Viewer is a customer role.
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
	Language    Language // Empty to use the browser's language.
	Zone        string   // Empty to use each product's time zone.
	HasPassword bool
	// Proved says that the e-mail address is verified: by a mailed link, by the provider, or by the operator.
	Proved    bool
	Connected bool // The user is linked to an identity at the OpenID Connect provider.
	TwoStep   bool
	CreatedAt time.Time
	// PortalLink identifies the portal link that opened this session, if one did. Whoever holds the link need not
	// be this user.
	PortalLink string
}

// IsStaff reports whether the user works for the operator.
func (u User) IsStaff() bool { return u.Account == "" }

// SignsIn reports whether the user can sign in on their own. Otherwise they depend on portal links.
func (u User) SignsIn() bool { return u.HasPassword || u.Proved }

// OwnsPreferences reports whether the session may change the user's preferences. A viewer's portal link may not,
// since it acts under an owner's user.
func (u User) OwnsPreferences() bool { return u.PortalLink == "" || u.Role == Owner }

// Roles returns the roles that an account's users can have, or the staff's roles for an empty account.
func Roles(account AccountID) []Role {
	if account == "" {
		return []Role{Owner, Billing, Support}
	}
	return []Role{Owner, Viewer}
}
