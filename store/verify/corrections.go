package verify

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/subscriptions"
)

// verifyReversals matches the entries that take something back, which are given, with the entries and the grants that
// they take it from.
func (v *verifier) verifyReversals(takers []wallet.Entry) error {
	all, err := ledger.Reversals(v.Tx, v.accountID)
	if err != nil {
		return err
	}
	// What each entry may have moved by its records. Credit that had expired is taken back without a posting.
	most := map[billing.EntryID]wallet.Postings{}
	mayBeLess := map[billing.EntryID]bool{}
	ofWriteOff := map[billing.EntryID]bool{}
	reversed := map[billing.EntryID]money.Amount{}
	for _, r := range all {
		original, _, err := ledger.Original(v.Tx, v.accountID, r.Original, r.Entry)
		if err != nil {
			return err
		}
		if err := original.Check(r.Amount); err != nil {
			v.mismatch("entry %d takes back %s of entry %d, but %v", r.Entry, r.Amount, r.Original, err)
		}
		sides := most[r.Entry]
		if original.Bank != 0 {
			sides.Bank += r.Amount
		} else {
			sides.Promotions += r.Amount
		}
		most[r.Entry] = sides
		mayBeLess[r.Entry] = original.Promotions != 0 && original.Kind != wallet.WriteOff
		ofWriteOff[r.Entry] = original.Kind == wallet.WriteOff
		reversed[r.Original] += r.Amount
	}
	for _, e := range takers {
		want, recorded := most[e.ID]
		delete(most, e.ID)
		if mayBeLess[e.ID] {
			want.Promotions = max(min(want.Promotions, e.Promotions), 0)
		}
		if !recorded || e.Bank != want.Bank || e.Promotions != want.Promotions || e.Kind.IsBadDebt() != ofWriteOff[e.ID] {
			v.mismatch("entry %d, a %s of %s, does not match what it is recorded to take back", e.ID, e.Kind, -e.Amount())
		}
	}
	for _, r := range all {
		if _, unmatched := most[r.Entry]; unmatched {
			v.mismatch("entry %d is recorded as a reversal of entry %d, but is not one", r.Entry, r.Original)
		}
	}
	grants, err := ledger.Grants(v.Tx, v.accountID)
	for _, g := range grants {
		if g.Reversed != reversed[g.Entry] {
			v.mismatch("grant %d shows %s reversed, but the ledger has %s", g.ID, g.Reversed, reversed[g.Entry])
		}
	}
	return err
}

// verifyWriteOff checks that a write-off gave up exactly the debt.
func (v *verifier) verifyWriteOff(e wallet.Entry) {
	if e.Cash <= 0 || e.Balance != 0 || e.Postings != (wallet.Postings{Cash: e.Cash, Promotions: -e.Cash}) {
		v.mismatch("entry %d writes off %s, but the debt was %s", e.ID, -e.Promotions, e.Amount()-e.Balance)
	}
}

// verifyOrderCorrection prices a correction again, from the orders before it.
func (v *verifier) verifyOrderCorrection(o subscription.Order) error {
	earlier, err := subscriptions.OrdersBefore(v.Tx, o)
	if err != nil {
		return err
	}
	original, found := o.Original(earlier)
	if !found {
		v.mismatch("%v corrects no earlier order of its subscription", o.ID)
		return nil
	}
	b := v.Catalog.Version(original.Product, original.Version).Book
	switch want, err := subscription.Correct(b, earlier, original, o.Working.Corrects.LaterCredit, o.Amount-o.Tax, o.At); {
	case err != nil:
		v.mismatch("%v cannot correct %v: %v", o.ID, original.ID, err)
	case want.Tax != o.Tax || o.Credit < want.Credit: // Credit that was reversed comes back as cash.
		v.mismatch("%v returns %s tax and %s credit, but %v gives %s and %s",
			o.ID, -o.Tax, -o.Credit, original.ID, -want.Tax, -want.Credit)
	}
	return nil
}
