package documents

import (
	"cmp"
	"context"
	"strings"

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
}

func (m Mail) footer(l locale.Locale) string {
	return l.T("mail.footer", "seller", cmp.Or(m.Seller, "Meterbook"))
}

func (m Mail) about(l locale.Locale) string {
	if m.Account == "" {
		return ""
	}
	return l.T("mail.account", "name", m.Account)
}

// Text returns the mail as plain text.
func (m Mail) Text(l locale.Locale) string {
	return strings.TrimSpace(m.Title+"\n"+m.about(l)) + "\n\n" + m.Body + "\n\n" + m.Action + "\n" + m.URL + "\n\n-- \n" + m.footer(l) + "\n"
}

// HTML returns the mail as HTML.
func (m Mail) HTML(ctx context.Context, l locale.Locale) (string, error) {
	var html strings.Builder
	err := mailPage(l, m).Render(ctx, &html)
	return html.String(), err
}
