package accounting_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/wallet"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func entriesOf(s *Shop, account billing.AccountID) []wallet.Entry {
	return Must(s.Store.Ledger(s.Ctx, account, billing.Paging{})).Items
}

func lastEntry(s *Shop) billing.EntryID {
	all := entriesOf(s, "acme")
	return all[len(all)-1].ID
}

func reversalOf(entry billing.EntryID, amount string) accounting.Reversal {
	r := accounting.Reversal{Account: "acme", Entry: entry, Reason: "mistyped"}
	if amount != "" {
		r.Amount = new(Money(amount))
	}
	return r
}

func writeOffDebt(s *Shop) wallet.Entry {
	return Must(s.Store.WriteOff(s.Ctx, accounting.WriteOff{Account: "acme", Reason: "insolvent"}))
}

func correctFirstBill(s *Shop, amount string) {
	Must(s.Store.Correct(s.Ctx, accounting.Correction{Bill: s.Bills("acme")[0].ID, Amount: Money(amount), Reason: "agreed"}))
}

// wantJournal checks what April debits to some ledger accounts.
func wantJournal(s *Shop, want map[string]string) {
	s.T.Helper()
	debits := map[string]int64{}
	for m, err := range s.Store.AccountMonths(s.Ctx, Time("2026-04-01T00:00:00Z")) {
		s.OK(err)
		for _, t := range m.Journal() {
			for _, p := range t.Postings {
				debits[string(p.Account)] += int64(p.Debit)
			}
		}
	}
	for account, amount := range want {
		s.Want(account, debits[account], fmt.Sprint(int64(Money(amount))))
	}
}

func TestCreditTypedAs10000For100IsTakenBackAndNeverReturns(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "10000", "")
		credit := lastEntry(s)
		Work(s, "app", "", 300)
		s.Advance(At("04-02 02:00"))
		request := reversalOf(credit, "9900")
		s.Unchanged(func() {
			e := Must(s.Store.PreviewReversal(s.Ctx, request)).Entry
			s.Want("the preview", []any{e.Credit, e.Cash, e.Balance}, "[-9700 -200 -200]")
			s.WantRefusal(Failure(s.Store.Reverse(s.Ctx, reversalOf(credit, "10000.01"))), wallet.MoreThanEntry)
			s.WantRefusal(Failure(s.Store.Reverse(s.Ctx, reversalOf(lastEntry(s), ""))), wallet.NotReversible)
		})
		request.Key = "click"
		s.OK(errors.Join(AtOnce(3, func(int) error { return Failure(s.Store.Reverse(s.Ctx, request)) })...))
		WantMoney(s, "acme", "-200", "0")
		s.Want("unpaid, and overdue", []any{s.Bills("acme")[0].Unpaid, s.Account("acme").IsOverdue()}, "[200 true]")
		s.Want("notices", len(s.Notices("acme", notice.BalanceCorrected, notice.Overdue)), "2")
		s.Verify()

		s.TopUp("acme", "200")
		correctFirstBill(s, "-300")
		WantMoney(s, "acme", "200", "100")
		s.Want("the rest", Must(s.Store.Reverse(s.Ctx, reversalOf(credit, ""))).Amount, "100")
		s.WantRefusal(Failure(s.Store.Reverse(s.Ctx, reversalOf(credit, ""))), wallet.MoreThanEntry)
		wantJournal(s, map[string]string{"expenses:promotions": "0", "assets:bank": "200"})
	})
}

func TestExpiredCreditIsReversedBeforeSpentCreditAndOtherCreditPaysInstead(t *testing.T) {
	EachPlain(t, "50", func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "1000", "04-03")
		credit := lastEntry(s)
		Work(s, "app", "", 300)
		s.Advance(At("04-04"))
		Grant(s, "acme", "80", "")
		r := Must(s.Store.Reverse(s.Ctx, reversalOf(credit, "600")))
		s.Want("expired, and the change", []any{r.Expired(), r.Entry.Amount()}, "[600 0]")
		r = Must(s.Store.Reverse(s.Ctx, reversalOf(credit, "200")))
		s.Want("expired, credit and cash", []any{r.Expired(), r.Entry.Credit, r.Entry.Cash}, "[100 -80 -20]")
		correctFirstBill(s, "-100")
		WantMoney(s, "acme", "50", "80")
	})
}

func TestAReversedTransferReopensItsInvoiceAndAWriteOffClosesIt(t *testing.T) {
	eachOnTerms(t, 30, func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 1000)
		s.Advance(At("06-01"))
		s.TopUp("acme", "1000")
		s.Customer("other", "USD", "5")
		theirs := reversalOf(entriesOf(s, "other")[0].ID, "")
		s.Want("another's entry", billing.CodeOf(Failure(s.Store.Reverse(s.Ctx, theirs))), string(billing.NotFound))
		s.Want("its kind", Must(s.Store.Reverse(s.Ctx, reversalOf(lastEntry(s), "900"))).Entry.Kind, "reversal")
		wantDue(s, "open 900", "0")
		s.Advance(At("07-03"))
		s.WantState("app", billing.Suspended)

		stale := accounting.WriteOff{Account: "acme", Expected: new(Money("800")), Reason: "insolvent"}
		s.WantRefusal(Failure(s.Store.WriteOff(s.Ctx, stale)), wallet.DebtChanged)
		s.Want("written off", writeOffDebt(s).Amount(), "900")
		s.WantRefusal(Failure(s.Store.WriteOff(s.Ctx, stale)), wallet.NoDebt)
		wantDue(s, "paid 0", "0")
		s.WantState("app", billing.Active)

		// A refund that is withheld does not make the old invoice due again, beside a new debt.
		Buy(s, "acme", "plain", "small", 1)
		correctFirstBill(s, "-100")
		s.WantBalance("acme", "-720")
		wantDue(s, "paid 0", "0")
		s.Advance(At("08-01"))
		wantDue(s, "paid 0, open 620", "0")
		s.TopUp("acme", "620")
		wantDue(s, "paid 0, open 100", "0")
	})
}

func TestARefundOfAWrittenOffBillIsNeverCash(t *testing.T) {
	EachPlain(t, "30", func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 100)
		s.Advance(At("04-02 02:00"))
		writtenOff := writeOffDebt(s)
		wantJournal(s, map[string]string{"expenses:bad debt": "70", "expenses:promotions": "0", "assets:bank": "30"})
		s.TopUp("acme", "20")
		correctFirstBill(s, "15")
		correctFirstBill(s, "-55") // 15 were paid since, and 40 were written off.
		WantMoney(s, "acme", "20", "0")

		Must(s.Store.Reverse(s.Ctx, reversalOf(writtenOff.ID, "20"))) // The 20 were meant for the old debt.
		s.WantRefusal(Failure(s.Store.Reverse(s.Ctx, reversalOf(writtenOff.ID, "10.01"))), wallet.MoreThanEntry)
		correctFirstBill(s, "-60")
		WantMoney(s, "acme", "50", "0")
		wantJournal(s, map[string]string{"expenses:bad debt": "0"})
		s.Advance(At("05-01 02:00"))
	})
}

func TestCreditFromFormat9CanBeReversed(t *testing.T) {
	EachFormat9(t, func(_ *testing.T, s *Shop) {
		var reversed int
		for _, a := range Must(s.Store.Accounts(s.Ctx, accounting.AccountFilter{}, billing.Paging{})).Items {
			for _, e := range entriesOf(s, a.ID) {
				if e.Kind == wallet.CreditGranted {
					r := Must(s.Store.Reverse(s.Ctx, accounting.Reversal{Account: a.ID, Entry: e.ID, Reason: "mistyped"}))
					s.Want("reversed", r.Amount, e.Amount().String())
					reversed++
				}
			}
		}
		s.Want("some were found", reversed > 0, "true")
	})
}

func TestVerifyFindsATamperedCorrection(t *testing.T) {
	damage := map[billing.AccountID]struct{ sql, named string }{
		"excess":   {`UPDATE entry_reversals SET amount = 999000000 WHERE account_id = ?`, "left to reverse"},
		"unlinked": {`DELETE FROM entry_reversals WHERE account_id = ?`, "does not match what it is recorded to take back"},
		"grant":    {`UPDATE grants SET reversed = 0 WHERE account_id = ?`, "shows 0 reversed, but the ledger has 20"},
		"disguised": {
			`UPDATE entries SET kind = 'payout' WHERE kind = 'reversal' AND account_id = ?`, "but is not one",
		},
		"write-off": {
			`UPDATE entries SET bank = promotions, promotions = 0 WHERE kind = 'write_off' AND account_id = ?`, "but the debt was 10",
		},
		"order": {
			`UPDATE orders SET amount = -800000000, cash = -800000000 WHERE kind = 'correction' AND account_id = ?`,
			"only 720 of the order is left",
		},
	}
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		for id := range damage {
			s.Customer(id, "USD", "700")
			Grant(s, id, "20", "")
			order := Buy(s, id, "plain", "small", 1)
			Must(s.Store.Reverse(s.Ctx, accounting.Reversal{Account: id, Entry: entriesOf(s, id)[1].ID, Reason: "mistyped"}))
			Must(s.Store.CorrectOrder(s.Ctx, accounting.OrderCorrection{Order: order.ID, Amount: Money("-10"), Reason: "agreed"}))
			Must(s.Store.WriteOff(s.Ctx, accounting.WriteOff{Account: id, Reason: "insolvent"}))
		}
		s.Verify()
		s.Tampered = true
		for id, d := range damage {
			s.OK(s.Exec(strings.ReplaceAll(d.sql, "?", "'"+string(id)+"'")))
		}
		found := map[billing.AccountID]string{}
		for _, mismatch := range Must(s.Store.Verify(s.Ctx, nil)).Mismatches {
			id, what, _ := strings.Cut(strings.TrimPrefix(mismatch, "account "), ":")
			found[billing.AccountID(id)] += what
		}
		for id, d := range damage {
			if !strings.Contains(found[id], d.named) {
				t.Errorf("%s: want %q among the mismatches, got %q", id, d.named, found[id])
			}
		}
	})
}
