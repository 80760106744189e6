package notation

import (
	"regexp"
	"strings"

	"meterbook/billing/exact"
)

// serverTimes are the ways in which servers and their languages write a time, each with its usual order.
var serverTimes = []struct {
	pattern *regexp.Regexp
	usual   string
}{
	// In brackets, as access logs have it.
	{regexp.MustCompile(`^\[(.*)\]$`), "$1"},
	// The Common Log Format of Apache, nginx and HAProxy: 01/APR/2026:09:30:00 +0000.
	{regexp.MustCompile(`^(\d\d?/[A-Z]{3}/\d{4}):`), "$1 "},
	// Apache's error log and the date command: WED APR  1 09:30:00 UTC 2026.
	{regexp.MustCompile(`^((?:[A-Z]{3} )?[A-Z]{3} +\d\d?) (\d\d:\d\d.*) (\d{4})$`), "$1 $3 $2"},
	// JavaScript: WED APR 01 2026 09:30:00 GMT+0200 (CENTRAL EUROPEAN SUMMER TIME).
	{regexp.MustCompile(`(GMT[+-]\d{4}) \(.*\)$`), "$1"},
}

// fromServerLog rewrites a server's upper-case time stamp as a date followed by a time.
func fromServerLog(text string) string {
	for _, form := range serverTimes {
		if form.pattern.MatchString(text) {
			text = form.pattern.ReplaceAllString(text, form.usual)
		}
	}
	return text
}

// readExponent reads a Unix time that a program has written as a float, like 1.77503580025e+09.
func readExponent(text string) (Timestamp, bool) {
	if !strings.HasPrefix(text, "1.") || !strings.ContainsAny(text, "eE") || LostDigits(text) {
		return Timestamp{}, false
	}
	n, err := exact.Parse(text)
	if err != nil || !unixPattern.MatchString(n.String()) {
		return Timestamp{}, false
	}
	return readStandard(n.String())
}

// IsUnixTime reports whether a cell is a count of seconds, or of their parts, since 1970.
func IsUnixTime(text string) bool {
	return len(text) >= 10 && text[0] == '1' && text[4] != '-' && unixPattern.MatchString(text)
}
