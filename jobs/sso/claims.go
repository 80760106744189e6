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

// verification returns the claim that says whether the address is verified.
func (c emailClaims) verification() claim {
	if c.Verified.sent {
		return c.Verified
	}
	return c.DomainVerified
}

// verifiedEmail returns the address that the provider has verified, or "". Okta's ID token has the address but not
// whether it is verified, and other providers leave out both; then both are taken from the UserInfo endpoint.
func (c *Client) verifiedEmail(
	ctx context.Context, claims emailClaims, subject string, tokens *oauth2.Token,
) (billing.Email, error) {
	incomplete := claims.Email == "" || !claims.verification().sent && !c.trustEmail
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
	email, err := billing.ParseEmail("email", claims.Email)
	if err == nil && (claims.verification().value || c.trustEmail) && !lowercasesToASCII(claims.Email) {
		return email, nil
	}
	return "", nil
}

var errNoUserInfo = errors.New("the provider gave no user info for this subject")

// lowercasesToASCII finds letters like the Kelvin sign, whose lower case would make this somebody else's address.
func lowercasesToASCII(address string) bool {
	return strings.ContainsFunc(address, func(r rune) bool {
		return r > unicode.MaxASCII && unicode.ToLower(r) <= unicode.MaxASCII
	})
}
