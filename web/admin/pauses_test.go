package admin_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	. "meterbook/store/storetest"
)

// fallBehind has the customer late overdue, with a resource app.
func fallBehind(s *Shop) {
	s.Customer("late", "USD", "0")
	s.Resource("app", "late", "api", "")
	s.Send("app", "request", "", `{"calls": 11000}`)
	s.Advance("2026-04-02T12:00:00Z")
}

func TestStaffPauseACustomerWhosePagesThenNameNoDeadline(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		site, staff := consoleOf(s)
		fallBehind(s)
		customer := site.SignIn(site.Admit("late", billing.Viewer))
		customer.Get("/").Want(http.StatusOK, "service stops on")

		form := staff.Get("/admin/customers/late").Follow("Pause collections")
		form.Press("Preview", "until", "2026-03-01").Want(http.StatusOK, "must be after")
		preview := form.Press("Preview", "until", "2026-04-19").Want(http.StatusOK, "Paused until 20 April 2026", "Next suspension", "Instead of")
		preview.Press("Pause collections").Want(http.StatusUnprocessableEntity, "Reason is missing")
		running := preview.Press("Pause collections", "reason", "<b>disputed</b>").Want(http.StatusOK, "Collections are paused.", "<b>disputed</b>")

		if words := customer.Get("/").Want(http.StatusOK, "overdue", "Nothing more will be suspended").Words(); strings.Contains(words, "service stops") {
			t.Errorf("the portal names a paused deadline: %s", words)
		}
		if words := customer.Get("/notices").Want(http.StatusOK, "has been postponed").Words(); strings.Contains(words, "suspended from") {
			t.Errorf("the inbox names a paused deadline: %s", words)
		}
		staff.Get("/admin").Want(http.StatusOK, "Collections are paused for 1 customer")
		staff.Get("/admin/overdue").Want(http.StatusOK, "Collections are paused until 20 April 2026")

		running.Press("End now").Want(http.StatusOK, "The pause has ended.")
		running.Press("End now").Want(http.StatusConflict, "already ended")
		customer.Get("/").Want(http.StatusOK, "service stops on")
	})
}

func TestTheConsoleListsWhatToDoAfterARestore(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		site, before := consoleOf(s)
		before.Get("/admin/restore").Want(http.StatusOK, "has not been restored")
		fallBehind(s)
		r := Must(s.Store.AfterRestore(s.Ctx))
		before.Get("/admin").Want(http.StatusOK, "Sign in")

		staff := site.SignIn(site.Admit("", billing.Billing))
		list := staff.Get("/admin").Want(http.StatusOK, "paused for all customers until 5 April 2026, 12:00").Follow("see what to do")
		list.Want(http.StatusOK, "Enter payments", "Send usage again", "Review API keys", "users", r.NextInvoice().String())
		list.Press("Mark as done").Want(http.StatusOK, "Marked as done")
		if words := staff.Get("/admin").Words(); strings.Contains(words, "see what to do") {
			t.Errorf("the dashboard still asks: %s", words)
		}
		list.Follow("Change or end").Press("End now").Want(http.StatusOK, "The pause has ended.")
	})
}
