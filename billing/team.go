package billing

import (
	"fmt"
	"slices"
)

// IndexByEmail returns the position of the user who has an e-mail address, or -1.
func IndexByEmail(users []User, email Email) int {
	return slices.IndexFunc(users, func(u User) bool { return u.Email == email })
}

// IsLastOwner reports whether a user is the only owner in their team.
func IsLastOwner(team []User, u User) bool {
	isAnotherOwner := func(other User) bool { return other.Role == Owner && other.ID != u.ID }
	return u.Role == Owner && !slices.ContainsFunc(team, isAnotherOwner)
}

// IndexByAccount returns the position of the membership of an account, or -1.
func IndexByAccount(memberships []Membership, account AccountID) int {
	return slices.IndexFunc(memberships, func(m Membership) bool { return m.Account == account })
}

// User returns one of a team's users.
func (t Team) User(id UserID) (User, error) {
	if i := slices.IndexFunc(t.Users, func(u User) bool { return u.ID == id }); i >= 0 {
		return t.Users[i], nil
	}
	return User{}, Missing("user", fmt.Sprint(id))
}

// Invitation returns one of a team's open invitations.
func (t Team) Invitation(id LinkID) (Link, error) {
	if i := slices.IndexFunc(t.Invitations, func(l Link) bool { return l.ID == id }); i >= 0 {
		return t.Invitations[i], nil
	}
	return Link{}, Missing("invitation", fmt.Sprint(id))
}
