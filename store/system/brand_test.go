package system_test

import (
	"testing"

	"meterbook/billing/brand"
	"meterbook/store"
	. "meterbook/store/storetest"
)

func TestEveryServerSeesAChangeOfTheBrandAtOnce(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		other := Must(store.Open(s.Ctx, s.Location, store.Options{}))
		defer func() { s.OK(other.Close()) }()
		for _, accent := range []brand.Color{"#000000", "#0000ff", ""} {
			Must(other.Brand(s.Ctx)) // It now has the previous one in memory.
			Must(s.Store.EditBrand(s.Ctx, func(b *brand.Brand) { b.Accent = accent }))
			if got := Must(other.Brand(s.Ctx)).Accent; got != accent {
				t.Errorf("the other server has %q, want %q", got, accent)
			}
		}
		if first := Must(other.Status(s.Ctx)).Brand; first != Must(other.Status(s.Ctx)).Brand {
			t.Error("an unchanged brand was read again")
		}
	})
}
