package payment

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// ChargeRequest is the input that decides whether an account's saved card is charged.
type ChargeRequest struct {
	Card      Card
	Need      money.Amount
	Connected bool  // Stripe is connected.
	Range     Range // What can be charged in the account's currency.
	Paused    bool  // Collections are paused.
	Skip      bool  // The card has just failed or been refunded, so it is not tried again at once.
	Now       time.Time
}

// Decide returns the amount to charge now, which may be zero, and whether what needs the money must wait. It waits for
// a new or pending charge, or for the end of a pause.
func (r ChargeRequest) Decide() (amount money.Amount, wait bool) {
	switch {
	case r.Need == 0:
		return 0, false
	case !r.Paused && (r.Card.Charge != 0 || r.Skip):
		return 0, r.Card.IsAwaited(r.Now)
	case !r.Connected || r.Need > r.Range.Most:
		return 0, false
	case r.Paused:
		return 0, true
	}
	return r.Range.RoundUp(r.Need), true
}

// StartCharge records a charge as the card's pending one.
func (c *Card) StartCharge(id ID, now time.Time) {
	c.Charge = id
	c.WaitUntil = now.Add(ChargeTimeout)
}

// ChargeResult is what the end of an automatic charge means for its account.
type ChargeResult struct {
	CardFailed bool // The card that is saved now was declined.
	PaidLate   bool // The money came after renewals had stopped waiting for it.
}

// EndCharge updates the card after an automatic charge has succeeded, failed or been abandoned.
func (c *Card) EndCharge(p Payment, now time.Time) ChargeResult {
	awaited := c.Charge == p.ID && now.Before(c.WaitUntil)
	result := ChargeResult{PaidLate: p.State == Succeeded && !awaited}
	if c.Charge == p.ID {
		c.Charge = 0
		c.WaitUntil = time.Time{}
	}
	switch {
	case c.Source != p.Source || p.State == Abandoned: // It says nothing about this card.
	case p.State == Succeeded:
		c.Resume()
	default:
		c.Fail(p.Failure, now)
		result.CardFailed = true
	}
	return result
}

// IsChargeNeeded reports whether a stored charge should still be sent: its card is still saved, collections are not
// paused, and its need has not been met in another way. RenewalShort says that a due renewal still lacks money.
func (c Card) IsChargeNeeded(p Payment, a billing.Account, renewalShort bool, now time.Time) bool {
	switch {
	case c.Source != p.Source || a.Standing.IsPaused(now):
		return false
	case p.Purpose == Debt:
		return a.Owed() > 0
	case p.Purpose == Threshold:
		return c.Auto.IsDue(a)
	}
	return renewalShort
}

// PauseAfterRefund pauses the card if the balance after a refund would get it charged straight back, and reports
// whether it did.
func (c *Card) PauseAfterRefund(a billing.Account) bool {
	if !c.IsSaved() || a.Owed() == 0 && !c.Auto.IsDue(a) {
		return false
	}
	c.Paused = true
	return true
}

// Check refuses an automatic top-up whose amount cannot be charged. Its threshold may be below the minimum charge.
func (t AutoTopUp) Check(chargeable Range) error {
	thresholds := Range{Most: chargeable.Most, Step: chargeable.Step}
	return cmp.Or(thresholds.Check("below", t.Below), chargeable.Check("add", t.Amount))
}
