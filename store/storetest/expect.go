package storetest

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/notice"
)

var wholeList = billing.Paging{Limit: billing.MaxPageSize}

// Want compares a value, as fmt prints it, with what is expected.
func (s *Shop) Want(what string, got any, want string) {
	s.T.Helper()
	if text := fmt.Sprint(got); text != want {
		s.T.Errorf("%s:\n got %s\nwant %s", what, text, want)
	}
}

// WantBalance checks an account's cash and credit together.
func (s *Shop) WantBalance(id billing.AccountID, want string) {
	s.T.Helper()
	s.Want("the balance of "+string(id), s.Account(id).Balance(), want)
}

// WantState checks a resource's state.
func (s *Shop) WantState(id billing.ResourceID, want billing.ResourceState) {
	s.T.Helper()
	s.Want(fmt.Sprintf("%s at %s", id, s.Now().Format(time.RFC3339)), Must(s.Store.Resource(s.Ctx, id)).State(),
		string(want))
}

// WantRefusal checks that an error is a refusal for exactly these reasons, in any order.
func (s *Shop) WantRefusal(err error, want ...billing.ReasonCode) {
	s.T.Helper()
	var got []billing.ReasonCode
	for _, reason := range billing.ReasonsOf(err) {
		got = append(got, reason.Code)
	}
	slices.Sort(got)
	if !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		s.T.Errorf("want a refusal for %v, got %v: %v", want, got, err)
	}
}

// Failure keeps only the error of a call that is expected to fail.
func Failure[T any](_ T, err error) error { return err }

// Now is the sandbox's time.
func (s *Shop) Now() time.Time { return Must(s.Store.Status(s.Ctx)).Now }

// Skip moves the clock as if the server were down, and then does what is due.
func (s *Shop) Skip(to string) {
	s.T.Helper()
	s.OK(s.Store.SkipClock(s.Ctx, Time(to)))
	s.OK(s.Work(s.Ctx))
}

// Bills returns an account's bills, in the order of their periods.
func (s *Shop) Bills(id billing.AccountID) []bill.Bill {
	return Must(s.Store.FullBills(s.Ctx, id, bill.Filter{}, wholeList)).Items
}

// Totals returns the total of each of Bills, with a * after an adjustment's.
func (s *Shop) Totals(id billing.AccountID) string {
	var totals []string
	for _, b := range Must(s.Store.Bills(s.Ctx, id, bill.Filter{}, wholeList)).Items {
		totals = append(totals, b.Total.String()+strings.Repeat("*", min(b.Revision, 1)))
	}
	return strings.Join(totals, " ")
}

// Notices returns an account's notices, or the staff's for no account. Given no kinds, it returns all but the
// invoice_issued that every month brings.
func (s *Shop) Notices(id billing.AccountID, kinds ...notice.Kind) []notice.Notice {
	return slices.DeleteFunc(Must(s.Store.Notices(s.Ctx, id, wholeList)).Items, func(n notice.Notice) bool {
		if len(kinds) == 0 {
			return n.Kind == notice.InvoiceIssued
		}
		return !slices.Contains(kinds, n.Kind)
	})
}

// AtOnce runs some calls together, and returns the errors of those that failed.
func AtOnce(count int, call func(i int) error) []error {
	errs := make([]error, count)
	start := make(chan struct{})
	var calls sync.WaitGroup
	for i := range count {
		calls.Go(func() {
			<-start
			errs[i] = call(i)
		})
	}
	close(start)
	calls.Wait()
	return slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}
