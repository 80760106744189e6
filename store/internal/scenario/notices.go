package scenario

import (
	"fmt"
	"strings"

	"meterbook/billing"
	"meterbook/billing/notice"
	. "meterbook/store/storetest"
)

// NoticesWithDeadlines lists acme's notices of some kinds, each with the deadline that it names.
func NoticesWithDeadlines(s *Shop, kinds ...notice.Kind) string {
	var lines []string
	for _, n := range s.Notices("acme", kinds...) {
		line := Local(n.At) + " " + string(n.Kind)
		if n.Facts.Deadline.After(n.At) {
			line += " " + Local(n.Facts.Deadline)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, ", ")
}

// NoticeLog lists an account's notices, all or of some kinds, each with its local time.
func NoticeLog(s *Shop, account billing.AccountID, kinds ...notice.Kind) string {
	var lines []string
	for _, n := range s.Notices(account, kinds...) {
		lines = append(lines, fmt.Sprint(Local(n.At), " ", n.Kind))
	}
	return strings.Join(lines, ", ")
}

// DailyNotices returns the part of a NoticeLog that has the same notice on some days of a month.
func DailyNotices(month, first, last int, timeAndKind string) string {
	var lines []string
	for day := first; day <= last; day++ {
		lines = append(lines, fmt.Sprintf("%02d-%02d %s", month, day, timeAndKind))
	}
	return strings.Join(lines, ", ")
}
