// Package brand holds how the operator's pages, mail and documents look, and where they link to.
package brand

import (
	"cmp"
	"net/url"
	"strings"
	"unicode"

	"meterbook/billing"
)

// Brand is the operator's look. Every part is optional. It is stored as JSON, so the names are fixed.
type Brand struct {
	Logo   *Logo `json:"logo,omitempty"`
	Accent Color `json:"accent,omitempty"` // Empty for the default; see AccentOrDefault.
	Links  Links `json:"links"`
	// FrameOrigins are the sites that may show the price page in a frame.
	FrameOrigins []Origin `json:"frame_origins,omitempty"`
}

// Links are absolute URLs on the operator's own sites. Support may also be a mailto: URL.
type Links struct {
	App     string `json:"app,omitempty"`
	Support string `json:"support,omitempty"`
	Terms   string `json:"terms,omitempty"`
	Privacy string `json:"privacy,omitempty"`
}

// AccentOrDefault returns the accent colour, which is readable on white and under white text.
func (b Brand) AccentOrDefault() Color { return cmp.Or(b.Accent, DefaultAccent) }

// Checked validates everything but the logo, which NewLogo has, and returns the brand in its usual spelling.
func (b Brand) Checked() (Brand, error) {
	var errs [6]error
	b.Accent, errs[0] = checkAccent("accent", b.Accent)
	b.Links.App, errs[1] = checkLink("app_url", b.Links.App)
	b.Links.Support, errs[2] = checkSupportLink("support_url", b.Links.Support)
	b.Links.Terms, errs[3] = checkLink("terms_url", b.Links.Terms)
	b.Links.Privacy, errs[4] = checkLink("privacy_url", b.Links.Privacy)
	b.FrameOrigins, errs[5] = checkOrigins("frame_origins", b.FrameOrigins)
	return b, cmp.Or(errs[:]...)
}

const maxLinkBytes = 500

func checkLink(field, link string) (string, error) {
	if link == "" {
		return "", nil
	}
	if len(link) > maxLinkBytes {
		return "", billing.Invalidf(field, "is longer than %d bytes", maxLinkBytes)
	}
	u, err := url.Parse(link)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" || u.User != nil ||
		strings.ContainsFunc(link, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsPrint(r) }) {
		return "", billing.Invalidf(field, "must be a full URL like https://example.com/page, without a password")
	}
	return u.String(), nil
}

// checkSupportLink also takes an e-mail address.
func checkSupportLink(field, link string) (string, error) {
	if strings.Contains(link, "/") || !strings.Contains(link, "@") {
		return checkLink(field, link)
	}
	email, err := billing.ParseEmail(field, strings.TrimPrefix(link, "mailto:"))
	return "mailto:" + string(email), err
}

// Summary lists the parts that are set, for the audit log.
func (b Brand) Summary() string {
	var parts []string
	add := func(name, value string) {
		if value != "" {
			parts = append(parts, name+" "+value)
		}
	}
	if b.Logo != nil {
		add("logo", b.Logo.Digest)
	}
	add("accent", string(b.Accent))
	add("app", b.Links.App)
	add("support", b.Links.Support)
	add("terms", b.Links.Terms)
	add("privacy", b.Links.Privacy)
	add("framed by", b.FrameAncestors())
	return strings.Join(parts, ", ")
}
