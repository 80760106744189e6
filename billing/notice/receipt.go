package notice

import "time"

// Receipt is a provider's delivery report for a message that it has accepted.
type Receipt struct {
	Delivered bool
	Failure   string // Why it will never arrive. Empty while it still may.
}

// Limits on asking for a receipt. Some carriers never send one.
const (
	minReceiptWait = 10 * time.Second
	maxReceiptWait = time.Hour
	receiptTimeout = 72 * time.Hour
)

// Accept records that a provider has queued the message under an id. It has not reached anyone yet.
func (d *Delivery) Accept(messageID string, now time.Time) {
	d.Attempts++
	d.State = Accepted
	d.NextAt = now.Add(minReceiptWait)
	d.Error = ""
	d.MessageID, d.AcceptedAt = messageID, now
}

// Confirm records a receipt, and schedules another check if it is not final. A message that the carrier could not
// deliver is not sent again: each try costs money, and it would arrive after later ones.
func (d *Delivery) Confirm(r Receipt, now time.Time) {
	switch age := now.Sub(d.AcceptedAt); {
	case r.Delivered:
		d.State = Sent
		d.SentAt = now
		d.NextAt = time.Time{}
	case r.Failure != "":
		d.giveUp(r.Failure)
	case age >= receiptTimeout:
		d.giveUp("the carrier did not confirm delivery within three days")
	default:
		d.NextAt = now.Add(min(max(age, minReceiptWait), maxReceiptWait))
	}
}
