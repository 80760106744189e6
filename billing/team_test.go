package billing

import "testing"

func TestTheLastOwner(t *testing.T) {
	ann := User{ID: 1, Email: "ann@example.com", Role: Owner}
	bob := User{ID: 2, Email: "bob@example.com", Role: Owner}
	eve := User{ID: 3, Email: "eve@example.com", Role: Viewer}
	for _, c := range []struct {
		team []User
		user User
		want bool
	}{
		{[]User{ann, eve}, ann, true},
		{[]User{ann, bob}, ann, false},
		{[]User{eve}, eve, false},
	} {
		if got := IsLastOwner(c.team, c.user); got != c.want {
			t.Errorf("%s in %v: got %t", c.user.Email, c.team, got)
		}
	}
}

func TestAUserIsFoundByEmail(t *testing.T) {
	team := []User{{Email: "ann@example.com"}, {Email: "bob@example.com"}}
	for email, want := range map[Email]int{"bob@example.com": 1, "eve@example.com": -1} {
		if got := IndexByEmail(team, email); got != want {
			t.Errorf("%s: got %d, want %d", email, got, want)
		}
	}
}
