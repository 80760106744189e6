package documents

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"meterbook/billing/brand"
	"meterbook/views/locale"
)

// Mail is the content of an e-mail with one call to action.
type Mail struct {
	Seller  string
	Title   string
	Body    string
	Action  string
	URL     string
	Account string // The name of the account or accounts that it is about, if any.
	// Brand may be nil. Its logo is loaded from Site, the server's public URL.
	Brand *brand.Brand
	Site  string
}

func (m Mail) sender() string { return cmp.Or(m.Seller, "Meterbook") }

func (m Mail) footer(l locale.Locale) string { return l.T("mail.footer", "seller", m.sender()) }

func (m Mail) about(l locale.Locale) string {
	if m.Account == "" {
		return ""
	}
	return l.T("mail.account", "name", m.Account)
}

func (m Mail) look() brand.Brand { return *cmp.Or(m.Brand, &brand.Brand{}) }

type mailLink struct{ text, url string }

// links returns those of the brand's links that are set.
func (m Mail) links(l locale.Locale) []mailLink {
	to := m.look().Links
	return slices.DeleteFunc([]mailLink{
		{m.sender(), to.App}, {l.T("brand.support"), to.Support},
		{l.T("brand.terms"), to.Terms}, {l.T("brand.privacy"), to.Privacy},
	}, func(link mailLink) bool { return link.url == "" })
}

// Text returns the mail as plain text.
func (m Mail) Text(l locale.Locale) string {
	lines := []string{strings.TrimSpace(m.Title + "\n" + m.about(l)), "", m.Body, "", m.Action, m.URL, "", "-- ", m.footer(l)}
	for _, link := range m.links(l) {
		lines = append(lines, link.text+": "+strings.TrimPrefix(link.url, "mailto:"))
	}
	return strings.Join(lines, "\n") + "\n"
}

// HTML returns the mail as HTML.
func (m Mail) HTML(ctx context.Context, l locale.Locale) (string, error) {
	var html strings.Builder
	err := mailPage(l, m).Render(ctx, &html)
	return html.String(), err
}
