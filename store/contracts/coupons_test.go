package contracts_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func percentage(code billing.CouponCode, percent int64, months int) coupon.Coupon {
	return coupon.Coupon{Code: code, Offer: coupon.Offer{Percent: exact.Int(percent), Months: months}}
}

func gift(code billing.CouponCode, credit string) coupon.Coupon {
	return coupon.Coupon{Code: code, Offer: coupon.Offer{Credit: Money(credit), Currency: "USD"}}
}

func redeem(s *Shop, account billing.AccountID, code billing.CouponCode) error {
	return Failure(s.Store.RedeemCoupon(s.Ctx, account, accounting.CouponEntry{Code: code}, ""))
}

// give creates a coupon, and has acme redeem it.
func give(s *Shop, c coupon.Coupon) {
	Must(s.Store.CreateCoupon(s.Ctx, c))
	s.OK(redeem(s, "acme", c.Code))
}

func TestACreditCouponIsRedeemedOnceInAnyCase(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		c := gift("Welcome", "25")
		c.Days = 3
		Must(s.Store.CreateCoupon(s.Ctx, c))
		s.WantRefusal(Failure(s.Store.CreateCoupon(s.Ctx, gift("WELCOME", "1"))), billing.AlreadyExists)
		s.Want("refused among five at once", len(AtOnce(5, func(int) error { return redeem(s, "acme", "wELCOME") })), "4")
		s.WantRefusal(redeem(s, "acme", "welcome"), coupon.ReasonAlreadyRedeemed)
		WantMoney(s, "acme", "0", "25")
		s.Advance(At("04-04"))
		WantMoney(s, "acme", "0", "0")

		s.Customer("late", "USD", "0")
		Must(s.Store.EndCoupon(s.Ctx, "welcome"))
		s.WantRefusal(redeem(s, "late", "Welcome"), coupon.ReasonExpired)
		s.Want("redemptions", Must(s.Store.Coupon(s.Ctx, "WELCOME")).Redemptions, "1")
	})
}

func TestTheLastRedemptionGoesToOneOfThoseWhoRaceForIt(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		const racers = 6
		account := func(i int) billing.AccountID { return billing.AccountID(fmt.Sprint("racer", i)) }
		for i := range racers {
			s.Customer(account(i), "USD", "0")
		}
		for round := range RaceRounds {
			c := gift(billing.CouponCode(fmt.Sprint("LAST", round)), "1")
			c.MaxRedemptions = 2
			give(s, c)
			refusals := AtOnce(racers, func(i int) error { return redeem(s, account(i), c.Code) })
			s.Want("those refused", len(refusals), fmt.Sprint(racers-1))
			for _, err := range refusals {
				s.WantRefusal(err, coupon.ReasonUsedUp)
			}
		}
		given := Money("0")
		for i := range racers {
			given += s.Account(account(i)).Credit
		}
		s.Want("the credit given", given, fmt.Sprint(RaceRounds))
	})
}

func discountsOf(s *Shop) (list []string) {
	for _, b := range s.Bills("acme") {
		list = append(list, fmt.Sprint(Local(b.Period.Start)[:5], "=", b.Total, b.Statement.Terms.Coupon))
	}
	return list
}

func TestNeitherLateUsageNorDowntimeChangesAPeriodsDiscount(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		setRates(s, 10, 0)
		Work(s, "app", "", 100)
		s.Advance(At("04-03")) // The 2nd has ended, but has not been settled.
		give(s, percentage("HALF", 50, 1))
		give(s, percentage("SMALL", 5, 3))
		Work(s, "app", "04-02 12:00", 100)
		Work(s, "app", "", 100)
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("05-05"))))
		Work(s, "app", "05-02 23:59", 100)
		Work(s, "app", "05-03", 100)
		s.Skip(At("05-06"))
		Work(s, "app", "04-03", 10)
		Work(s, "app", "04-20", 10)
		s.Advance(At("05-06 02:00"))
		s.Want("the bills", discountsOf(s), "[04-01=90 04-02=90 04-03=50HALF 04-03=5HALF 04-20=5HALF 05-02=50HALF 05-03=90]")
	})
}

func TestACouponForAProductOrThatStaffEndedStopsThere(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("product: plain", "product: other"), time.Time{}))
		other := percentage("OTHER", 90, 1)
		other.Product = "other"
		give(s, other)
		give(s, percentage("HALF", 50, 1))
		s.Advance(At("04-02 12:00"))
		Must(s.Store.EndRedemption(s.Ctx, "acme", "half"))
		Work(s, "app", "04-01", 100)
		Work(s, "app", "", 100)
		s.Advance(At("04-04"))
		s.Want("the bills", discountsOf(s), "[04-01=50HALF 04-02=100]")
		s.WantRefusal(redeem(s, "acme", "HALF"), coupon.ReasonAlreadyRedeemed)
	})
}

// A seat costs 720 a month, or 1 an hour.
func TestAYearlyTermGetsThreeDiscountedMonths(t *testing.T) {
	EachPlain(t, "20000", func(_ *testing.T, s *Shop) {
		give(s, percentage("HALF", 50, 3))
		year := Purchase("acme", "plain", "small", 1)
		year.Months = 12
		s.Want("the year", Must(s.Store.Purchase(s.Ctx, year)).Order.Amount, "7560")
		s.Skip(At("06-30"))
		s.Want("a second seat: 24 hours at half price, and 274 days", Resize(s, "acme", 2).Amount, "6588")
		s.Skip(At("07-01"))
		s.Want("the refund: nine full months, and 274 days", Cancel(s, "acme").Amount, "-13056")
	})
}

func TestARenewalGetsTheDiscountOfItsMonthWheneverItIsMade(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		give(s, percentage("HALF", 50, 2))
		Buy(s, "acme", "plain", "small", 1)
		SetMode(s, "acme", "auto")
		s.Skip(At("06-10")) // June's renewal fell due on 29 May, before the coupon ended.
		var amounts []string
		for _, o := range OrdersOf(s, "acme") {
			amounts = append(amounts, o.Amount.String())
		}
		s.Want("April, May and June", amounts, "[360 360 720]")
	})
}

func TestAPurchaseRedeemsItsCouponOnlyIfItIsMade(t *testing.T) {
	EachPlain(t, "400", func(_ *testing.T, s *Shop) {
		Must(s.Store.CreateCoupon(s.Ctx, percentage("HALF", 50, 1)))
		p := Purchase("acme", "plain", "small", 2)
		p.Coupon.Code = "half"
		s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, p)), billing.BalanceShort)
		p.Units, p.Preview = 1, true
		s.Want("the preview", Must(s.Store.Purchase(s.Ctx, p)).Order.Amount, "360")
		s.Want("redemptions before", Must(s.Store.Coupon(s.Ctx, "HALF")).Redemptions, "0")
		p.Preview, p.Key = false, "once"
		for range 2 {
			s.Want("the order", Must(s.Store.Purchase(s.Ctx, p)).Order.Amount, "360")
		}
		s.Want("redemptions after", Must(s.Store.Coupon(s.Ctx, "HALF")).Redemptions, "1")
	})
}

func TestOnlyACustomersUnknownCodesAreThrottled(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		Must(s.Store.CreateCoupon(s.Ctx, percentage("HALF", 50, 1)))
		preview := func(code billing.CouponCode) error {
			p := Purchase("acme", "plain", "small", 1)
			p.Coupon.Code, p.Preview = code, true
			return Failure(s.Store.Purchase(store.As(s.Ctx, store.Actor{Account: "acme"}), p))
		}
		for range 10 {
			s.OK(preview("HALF"))
			s.Want("a guess", preview("guess"), "code does not match any coupon")
		}
		s.Want("throttled", errors.Is(preview("HALF"), store.ErrThrottled), "true")
		s.OK(redeem(s, "acme", "HALF"))
	})
}
