package billing

import (
	"net/url"
	"strings"
)

// IsLocalPath reports whether a browser that is sent to a path stays on this site.
func IsLocalPath(path string) bool {
	u, err := url.Parse(path)
	return err == nil && u.Host == "" && strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") &&
		!strings.Contains(path, `\`)
}

// IsWebAddress reports whether a text is a full http or https URL, without a user name or password.
func IsWebAddress(address string) bool {
	u, err := url.Parse(address)
	return err == nil && (u.Scheme == "https" || u.Scheme == "http") && u.Hostname() != "" && u.User == nil
}
