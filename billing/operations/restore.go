package operations

import (
	"fmt"
	"time"

	"meterbook/billing"
)

// RestorePause is how long collections are paused after a restore, so that the staff can enter what the backup lacks.
const RestorePause = 72 * time.Hour

// Restore is one time that the database was restored from a backup.
type Restore struct {
	At           time.Time
	LastChange   time.Time         // The backup's latest ledger entry, notice or audit line; zero if it has none.
	LastInvoice  billing.InvoiceID // The backup's latest invoice; zero if it has none.
	NumberFloor  int64             // New ids and invoice numbers continued above it.
	HeldMessages int64             // Queued mail and chat messages, which may have gone out since the backup.
	HeldWebhooks int64
	ReviewedAt   time.Time // When the staff finished with its checklist.
}

// NextInvoice is the number of the first invoice after the restore.
func (r Restore) NextInvoice() billing.InvoiceID { return billing.InvoiceID(r.NumberFloor + 1) }

// The floor of a restore rises by 100,000 a second from numberingEpoch. That is
// faster than any number is used, and stays within JSON's exact integers for 2,800 years.
const numbersPerMillisecond = 100

var numberingEpoch = time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)

// NumberFloor returns the number above which a restored database continues. A
// backup cannot know how far the lost database got, or whether it has been
// restored before, so the floor comes from the one thing that is not restored: real time.
func NumberFloor(realTime time.Time, highestUsed int64) (int64, error) {
	floor := realTime.Sub(numberingEpoch).Milliseconds() * numbersPerMillisecond
	if floor <= 0 {
		return 0, fmt.Errorf("this machine's clock says %s; set it, since new numbers are derived from it",
			realTime.Format(time.DateOnly))
	}
	if highestUsed >= floor { // The clock was ahead at an earlier restore.
		return highestUsed + floor, nil
	}
	return floor, nil
}
