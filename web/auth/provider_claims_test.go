package auth_test

import (
	"fmt"
	"net/http"
	"testing"

	"meterbook/billing"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

func TestEachProvidersWayOfVerifyingAnAddress(t *testing.T) {
	site := accessSite(t, nil)
	p := startProvider(site)
	const signedIn, refused, same = "Sign out", "not verified", "the user's own address"
	for i, c := range []struct {
		name        string
		token, info idClaims
		trust       bool
		want        string
	}{
		{"Okta", idClaims{}, idClaims{"email": same, "email_verified": true}, false, signedIn},
		{"Okta, unverified", idClaims{}, idClaims{"email": same, "email_verified": false}, false, refused},
		{"another address is verified", idClaims{}, idClaims{"email": "other@example.com", "email_verified": true}, false, "No user is linked to that identity"},
		{"another subject's info", idClaims{}, idClaims{"sub": "other", "email": same, "email_verified": true}, false, refused},
		{"Entra", idClaims{"xms_edov": true}, idClaims{"email": same}, false, signedIn},
		{"Entra, as a string", idClaims{"xms_edov": "1"}, nil, false, signedIn},
		{"Entra, unverified domain", idClaims{"xms_edov": false}, idClaims{"email": same}, false, refused},
		{"Entra without the claim", idClaims{}, idClaims{"email": same}, false, refused},
		{"a denial stands", idClaims{"email_verified": false, "xms_edov": true}, idClaims{"email": same, "email_verified": true}, false, refused},
		{"Authentik", idClaims{"email_verified": false}, nil, false, refused},
		{"Authentik, trusted", idClaims{"email_verified": false}, nil, true, signedIn},
	} {
		email := billing.Email(fmt.Sprintf("user%d@example.com", i))
		Must(site.Store.AddUser(site.Ctx, billing.User{Account: "acme", Email: email, Role: billing.Viewer}, webtest.Password))
		if c.trust {
			site.SignIn("owner.x@example.com").Get("/admin/sign-in").Press("Check and save", "trust_email", "on").Want(http.StatusOK, "Saved.")
		}
		c.token["sub"], c.token["email"] = c.name, email
		if _, sent := c.token["email_verified"]; !sent {
			c.token["email_verified"] = omitted{}
		}
		if c.info["email"] == same {
			c.info["email"] = email
		}
		p.knows(c.info)
		p.visit(site, "/login", c.token).Want(http.StatusOK, c.want)
	}
}
