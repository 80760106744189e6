package billing

import "slices"

// IndexByEmail returns the position of the user who has an e-mail address, or -1.
func IndexByEmail(users []User, email Email) int {
	return slices.IndexFunc(users, func(u User) bool { return u.Email == email })
}

// IsLastOwner reports whether a user is the only owner in their team.
func IsLastOwner(team []User, u User) bool {
	isAnotherOwner := func(other User) bool { return other.Role == Owner && other.ID != u.ID }
	return u.Role == Owner && !slices.ContainsFunc(team, isAnotherOwner)
}
