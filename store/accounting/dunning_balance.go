package accounting

import (
	"slices"
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/store/internal/resources"
)

// checkBalance charges the saved card if the balance needs it, updates the account's standing, and sends the notices
// of a low balance or a debt that are due.
func (c *customer) checkBalance() error {
	a := &c.account
	if overdue.IsRestartDue(a.Standing, c.Now) {
		c.needsDunning = true // Dunning restarts its deadlines, and then checks the balance.
		return nil
	}
	if a.Standing.IsPaused(c.Now) { // What is postponed now is done when the pause ends.
		a.DunningAt = calendar.Soonest(a.DunningAt, a.Standing.PausedUntil)
	}
	if wait, err := c.chargeForBalance(); err != nil || wait {
		return err
	}

	remindersEnd, err := c.remindersEnd()
	if err != nil {
		return err
	}
	standing, notices := overdue.CheckBalance(a.Account, remindersEnd, c.Now)
	if slices.Contains(notices, notice.LowBalance) { // The last bill set the mark, and may be long ago.
		if err := c.updateLowMark(); err != nil {
			return err
		}
		standing, notices = overdue.CheckBalance(a.Account, remindersEnd, c.Now)
	}
	if overdue.MovesDeadlines(a.Standing, standing) {
		c.needsDunning = true
	}
	a.Standing = standing
	for _, kind := range notices {
		if _, err := c.notifyOfBalance(kind); err != nil {
			return err
		}
	}
	return nil
}

// remindersEnd returns when reminders of a debt stop. It is zero if none is due, or the account has a live resource.
func (c *customer) remindersEnd() (time.Time, error) {
	if !overdue.IsReminderDue(c.account.Standing, c.Now) {
		return time.Time{}, nil
	}
	live, err := resources.Count(c.Tx, resources.Filter{Account: c.account.ID, Live: true})
	if err != nil || live > 0 {
		return time.Time{}, err
	}
	lastRelease, err := resources.LastRelease(c.Tx, c.account.ID)
	return overdue.RemindersEnd(c.account.Standing, lastRelease), err
}
