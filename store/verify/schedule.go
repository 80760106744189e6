package verify

import (
	"context"
	"errors"
	"time"

	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

const verificationSetting settings.Key[operations.Verification] = "verification"

const (
	mismatchesKept = 200 // The command names them all.
	progressEvery  = time.Second
)

// Verification returns the state of the latest verification that the console requested.
func (s *Service) Verification(ctx context.Context) (operations.Verification, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (operations.Verification, error) {
		return verificationSetting.Get(o.Tx)
	})
}

// RequestVerification asks for a server to run Verify, unless a request is pending already.
func (s *Service) RequestVerification(ctx context.Context) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		if v, err := verificationSetting.Get(o.Tx); err != nil || v.Pending() {
			return err
		}
		return verificationSetting.Put(o.Tx, operations.Verification{AskedAt: txn.RealTime(), Asker: o.Actor.Name})
	})
}

// RunRequestedVerification runs Verify if it has been requested, and counts the accounts. It keeps its progress in the
// database, where every server can read it.
func (s *Service) RunRequestedVerification(ctx context.Context) (done txn.JobResult, err error) {
	ctx = txn.AsSystem(ctx)
	v, err := s.claimVerification(ctx)
	if err != nil || !v.Pending() {
		return done, err
	}
	save := func(result Result) error {
		v.Accounts = int64(result.Accounts)
		v.Bills = int64(result.Bills)
		v.Entries = int64(result.Entries)
		v.Wrong = int64(len(result.Mismatches))
		v.Mismatches = result.Mismatches[:min(len(result.Mismatches), mismatchesKept)]
		return s.db.Transact(context.WithoutCancel(ctx), db.Write, func(o *txn.Op) error {
			return verificationSetting.Put(o.Tx, v)
		})
	}
	var unsaved error
	result, failure := s.Verify(ctx, func(result Result) {
		if now := txn.RealTime(); now.Sub(v.SeenAt) >= progressEvery {
			v.SeenAt = now
			unsaved = save(result)
		}
	})
	if ctx.Err() != nil { // This server is stopping: the next starts afresh.
		v.SeenAt = time.Time{}
		return done, errors.Join(ctx.Err(), save(Result{}))
	}
	v.FinishedAt = txn.RealTime()
	if failure != nil {
		v.Error = failure.Error()
	}
	for _, mismatch := range result.Mismatches[:min(len(result.Mismatches), mismatchesKept)] {
		done.Failures = append(done.Failures, errors.New(mismatch))
	}
	done.Count = result.Accounts
	return done, errors.Join(failure, unsaved, save(result))
}

// claimVerification takes the waiting request for this server. It returns a zero value if there is none.
func (s *Service) claimVerification(ctx context.Context) (operations.Verification, error) {
	// Nearly always there is none, which a read finds out without stopping the writers.
	if v, err := s.Verification(ctx); err != nil || !v.Waiting(txn.RealTime()) {
		return operations.Verification{}, err
	}
	return txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (claimed operations.Verification, err error) {
		v, err := verificationSetting.Get(o.Tx)
		if err != nil || !v.Waiting(txn.RealTime()) {
			return claimed, err
		}
		claimed = operations.Verification{AskedAt: v.AskedAt, Asker: v.Asker, SeenAt: txn.RealTime()}
		if claimed.Total, err = accounts.Count(o.Tx); err != nil {
			return claimed, err
		}
		return claimed, verificationSetting.Put(o.Tx, claimed)
	})
}
