package words

import (
	"meterbook/billing/notice"
	"meterbook/views/locale"
)

func credentialsNotice(l locale.Locale, n notice.Notice) Message {
	key := "notice." + string(n.Kind)
	what := l.T(key+".body", "email", n.Facts.Detail, "time", l.Time(n.At))
	if n.Kind != notice.AddressChanged { // The old address can reset no password.
		what = l.Sentences(what, l.T("notice.credentials.next"))
	}
	return Message{Title: l.T(key), Body: what, Path: "/security"}
}

func contactNotice(l locale.Locale, n notice.Notice) Message {
	body := l.T("notice.contact_changed.body", "email", n.Facts.Detail, "time", l.Time(n.At))
	return Message{Title: l.T("notice.contact_changed"), Body: body, Path: "/settings"}
}
