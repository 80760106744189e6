package simulation

import (
	"math/big"
	"time"
)

// number is a fraction that is never changed once it is made.
type number = *big.Rat

var zero = whole(0)

func whole(n int64) number       { return big.NewRat(n, 1) }
func ratio(a, b int64) number    { return big.NewRat(a, b) }
func add(a, b number) number     { return new(big.Rat).Add(a, b) }
func sub(a, b number) number     { return new(big.Rat).Sub(a, b) }
func mul(a, b number) number     { return new(big.Rat).Mul(a, b) }
func div(a, b number) number     { return new(big.Rat).Quo(a, b) }
func negate(a number) number     { return new(big.Rat).Neg(a) }
func percent(a, p number) number { return div(mul(a, p), whole(100)) }
func most(a, b number) number    { return negate(least(negate(a), negate(b))) }

func least(a, b number) number {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

// round takes up as away from zero, and down as toward it.
func round(n number, places int, mode string) number {
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
	units, rest := new(big.Int).QuoRem(new(big.Int).Mul(n.Num(), scale), n.Denom(), new(big.Int))
	half := new(big.Int).Lsh(rest, 1).CmpAbs(n.Denom())
	if mode == "up" && rest.Sign() != 0 || mode == "half_up" && half >= 0 || mode == "half_even" && (half > 0 || half == 0 && units.Bit(0) == 1) {
		units.Add(units, big.NewInt(int64(n.Sign())))
	}
	return new(big.Rat).SetFrac(units, scale)
}

// Times are in seconds. All but events happen on a tick, so the model finds
// its dates by reading the zone's clock at each, with no calendar arithmetic.
type (
	instant = int64
	span    = int64
)

const (
	never   instant = 0
	forever span    = -1
	tick    span    = 15 * 60
	hour            = 4 * tick
	day             = 24 * hour
)

func offset(t instant, zone *time.Location) span {
	_, seconds := time.Unix(t, 0).In(zone).Zone()
	return span(seconds)
}

// face returns what the zone's clock shows, as a time in UTC.
func face(t instant, zone *time.Location) time.Time { return time.Unix(t+offset(t, zone), 0).UTC() }

// reaches returns when the zone's clock first shows a time, or jumps past it.
func reaches(shown time.Time, zone *time.Location) instant {
	t := shown.Unix() - 15*hour
	for face(t, zone).Before(shown) {
		t += tick
	}
	return t
}

// nextClockChange gives up after a year.
func nextClockChange(from instant, zone *time.Location) instant {
	t := from
	for t < from+365*day && offset(t, zone) == offset(from, zone) {
		t += hour
	}
	return t
}

// cutPeriods returns those from the one around a start until well after a life has ended.
func cutPeriods(cycle string, start instant, zone *time.Location) (periods []*period) {
	end, began := start+500*day, never
	if cycle == "hour" {
		end = start + 30*day
	}
	for t, was := start-32*day, face(start-32*day-tick, zone); t < end; t += tick {
		is := face(t, zone)
		if cycle == "hour" && (is.Minute() == 0 || is.Unix()-was.Unix() != tick) ||
			cycle == "day" && is.Day() != was.Day() || cycle == "month" && is.Month() != was.Month() {
			if t > start {
				periods = append(periods, &period{start: began, end: t, rated: zero, net: zero, billed: zero, byCredit: map[*grant]number{}})
			}
			began = t
		}
		was = is
	}
	return periods
}

// after returns when a wait ends, if it has begun and ever does.
func after(t instant, wait span) instant {
	if t == never || wait == forever {
		return never
	}
	return t + wait
}
