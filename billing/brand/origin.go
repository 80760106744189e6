package brand

import (
	"regexp"
	"slices"
	"strings"

	"meterbook/billing"
)

// Origin is a site's scheme, host and port, like https://www.example.com. The host may start with "*.".
type Origin string

const maxOrigins = 20

// originPattern admits nothing that could end or extend the Content-Security-Policy directive that lists the origin.
var originPattern = regexp.MustCompile(`^https?://(\*\.[a-z0-9-]{1,63}\.)?[a-z0-9-]{1,63}(\.[a-z0-9-]{1,63}){0,8}(:\d{1,5})?$`)

func checkOrigins(field string, origins []Origin) (checked []Origin, err error) {
	if len(origins) > maxOrigins {
		return nil, billing.Invalidf(field, "can list at most %d sites", maxOrigins)
	}
	for _, typed := range origins {
		origin := Origin(strings.TrimSuffix(strings.ToLower(string(typed)), "/"))
		if !originPattern.MatchString(string(origin)) {
			return nil, billing.Invalidf(field,
				"has %.80q, which is not an origin like https://www.example.com or https://*.example.com", typed)
		}
		if !slices.Contains(checked, origin) {
			checked = append(checked, origin)
		}
	}
	return checked, nil
}

// FrameAncestors returns the origins that may frame the price page, separated by spaces.
func (b Brand) FrameAncestors() string {
	origins := make([]string, len(b.FrameOrigins))
	for i, origin := range b.FrameOrigins {
		origins[i] = string(origin)
	}
	return strings.Join(origins, " ")
}
