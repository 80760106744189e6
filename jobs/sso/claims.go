package sso

import (
	"context"
	"errors"
	"strings"
	"unicode"

	"golang.org/x/oauth2"

	"meterbook/billing"
)

// claim is a boolean claim, which some providers send as a string or a number.
type claim struct{ sent, value bool }

func (c *claim) UnmarshalJSON(text []byte) error {
	value := strings.ToLower(strings.Trim(string(text), `"`))
	*c = claim{sent: value != "null", value: value == "true" || value == "1"}
	return nil
}

// emailClaims are what an ID token, or the user info, says of an address.
type emailClaims struct {
	Email    string `json:"email"`
	Verified claim  `json:"email_verified"`
	// DomainVerified is Microsoft Entra's claim, which never sends email_verified.
	DomainVerified claim `json:"xms_edov"`
}

// verdict is what the provider says of the address, if it says anything.
func (c emailClaims) verdict() claim {
	if c.Verified.sent {
		return c.Verified
	}
	return c.DomainVerified
}

// verifiedEmail returns the address that the provider vouches for, or none. Okta's ID token has the address but not
// whether it is verified, and other providers leave out both, so then the user info is asked, and taken as a whole.
func (c *Client) verifiedEmail(ctx context.Context, claims emailClaims, subject string, tokens *oauth2.Token) (billing.Email, error) {
	incomplete := claims.Email == "" || !claims.verdict().sent && !c.trustEmail
	if incomplete && c.provider.UserInfoEndpoint() != "" {
		info, err := c.provider.UserInfo(ctx, oauth2.StaticTokenSource(tokens))
		if err != nil || info.Subject != subject {
			return "", errNoUserInfo
		}
		claims = emailClaims{}
		if err := info.Claims(&claims); err != nil {
			return "", errNoUserInfo
		}
	}
	if email, err := billing.ParseEmail("email", claims.Email); err == nil && (claims.verdict().value || c.trustEmail) && !posesAsASCII(claims.Email) {
		return email, nil
	}
	return "", nil
}

var errNoUserInfo = errors.New("the provider gave no user info for this subject")

// posesAsASCII finds letters like the Kelvin sign, whose lower case would make this somebody else's address.
func posesAsASCII(address string) bool {
	return strings.ContainsFunc(address, func(r rune) bool { return r > unicode.MaxASCII && unicode.ToLower(r) <= unicode.MaxASCII })
}
