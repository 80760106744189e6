package metering

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// DequeueNextBefore rates the period that an account has had due longest, of those that fell due before a time,
// and takes it off the queue. It leaves out one product, if one is named. The caller holds the account's lock,
// and issues the bill.
func DequeueNextBefore(
	o *txn.Op, account billing.AccountID, t time.Time, except billing.ProductID,
) (settlement Settlement, found bool, err error) {
	for {
		entry, found, err := due.FirstBefore(o.Tx, account, t, except)
		if err != nil || !found {
			return settlement, false, err
		}
		then := *o
		then.Now = entry.DueAt
		settlement = rateSeries(&then, entry.Series, 1)
		if settlement.err != nil && !db.IsTransient(settlement.err) {
			if err := postponeFailedPeriod(o, entry.Series, settlement.err); err != nil {
				return settlement, false, err
			}
			continue
		}
		if len(settlement.Periods) == 0 {
			return settlement, false, settlement.err
		}
		if through := entry.DueAt.Truncate(watermarkStep); through.After(o.Instance.SettledThrough) {
			if err := settings.SettleThrough(o.Tx, through); err != nil {
				return settlement, false, err
			}
		}
		return settlement, true, updateQueue(o, settlement)
	}
}

// billAll locks some settlements' accounts, and bills each. It counts the bills.
func (s *Service) billAll(o *txn.Op, settlements []Settlement) (issued int, err error) {
	ids := make([]billing.AccountID, len(settlements))
	for i, settlement := range settlements {
		ids[i] = settlement.Account
	}
	if err := accounts.Lock(o.Tx, ids...); err != nil {
		return 0, err
	}
	if err := reserveIDs(o, settlements); err != nil {
		return 0, err
	}
	db.Expect(o.Tx, ids)
	for _, settlement := range settlements {
		count, err := s.bill(o, settlement)
		if err != nil {
			return 0, err
		}
		issued += count
	}
	return issued, nil
}

// reserveIDs reserves the ids of the bills and ledger entries that some settlements are likely to add.
func reserveIDs(o *txn.Op, settlements []Settlement) error {
	billCount, entryCount := 0, 0
	for _, settlement := range settlements {
		for _, rated := range settlement.Periods {
			if rated.Bill == nil || settlement.accountBehind { // Catching up may have it rated again.
				continue
			}
			billCount++
			if rated.Bill.Total != 0 {
				entryCount++
			}
		}
	}
	if err := bills.Reserve(o.Tx, billCount); err != nil {
		return err
	}
	return ledger.Reserve(o.Tx, entryCount)
}

// bill takes a settlement's periods off the queue, queues their successors, and has their bills issued, which it
// counts. It does nothing if any of them has been settled since it was rated, as catching up may do.
func (s *Service) bill(o *txn.Op, settlement Settlement) (issued int, err error) {
	if settlement.lastCorrection != o.Catalog.LastCorrection(settlement.Product) {
		return 0, nil // Its prices have been corrected since, so it is rated again.
	}
	if settlement.err != nil {
		return 0, settlement.err
	}
	periods := settlement.PeriodsWithBills()
	if settlement.accountBehind && (len(periods) > 0 || settlement.lastOrder != nil) {
		if moved, err := s.catchUp(o, settlement.Account); err != nil || moved {
			return 0, err
		}
	}
	if current, err := isCurrent(o, settlement); err != nil || !current {
		return 0, err
	}
	if err := updateQueue(o, settlement); err != nil || len(periods) == 0 {
		return 0, err
	}
	return len(periods), s.biller.IssueBills(o, settlement.Account, periods)
}

// catchUp does what has fallen due for an account, and reports whether a resource's plan or state may have changed. A
// scheduled change counts from the start of its term, so the periods must then be rated again.
func (s *Service) catchUp(o *txn.Op, account billing.AccountID) (moved bool, err error) {
	before, err := resources.LastPhase(o.Tx)
	if err != nil {
		return false, err
	}
	if err := s.biller.CatchUp(o, account); err != nil {
		return false, err
	}
	after, err := resources.LastPhase(o.Tx)
	return after != before, err
}

// isCurrent reports whether a settlement's periods are still queued, and whether there has been no new bill of
// them, and no order that they depend on, since they were rated.
func isCurrent(o *txn.Op, settlement Settlement) (bool, error) {
	if settlement.lastOrder != nil {
		last, err := subscriptions.LastOrder(o.Tx, settlement.Account, settlement.Product)
		if err != nil || last != *settlement.lastOrder {
			return false, err
		}
	}
	for _, rated := range settlement.Periods {
		if rated.queued {
			if exists, err := due.Exists(o.Tx, rated.Due); err != nil || !exists {
				return false, err
			}
		}
		issued, err := bills.OfPeriod(o.Tx, settlement.Account, settlement.Product, rated.Due.Start)
		if err != nil || len(issued) != len(rated.Earlier) {
			return false, err
		}
	}
	return true, nil
}

func updateQueue(o *txn.Op, settlement Settlement) (err error) {
	for _, rated := range settlement.Periods {
		if entry := rated.Due; !rated.postponedUntil.IsZero() {
			entry.DueAt = rated.postponedUntil
			err = due.Enqueue(o.Tx, entry)
		} else if rated.queued {
			err = due.Dequeue(o.Tx, entry)
		}
		if err == nil && rated.hasTotals && rated.postponedUntil.IsZero() {
			err = bills.SaveTotals(o.Tx, settlement.Account, settlement.Product, rated.Due.Start, rated.changedTotals)
		}
		if err != nil {
			return err
		}
	}
	for _, entry := range settlement.successors {
		if err := due.EnqueueSuccessor(o.Tx, entry); err != nil {
			return err
		}
	}
	return nil
}
