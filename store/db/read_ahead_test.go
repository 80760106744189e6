package db_test

import (
	"fmt"
	"slices"
	"testing"

	"meterbook/store/db"
	. "meterbook/store/storetest"
)

const selectSetting = `SELECT value FROM settings WHERE name = $1 AND value <> $2`

// withSettings runs work in a write that expects the keys k0 to k29. Each of them has its number as a setting, but k3.
func withSettings(t *testing.T, work func(tx *db.Tx, keys []string)) {
	eachLocation(t, func(t *testing.T, location string) {
		check(t, open(t, location).Run(t.Context(), db.Write, func(tx *db.Tx) error {
			var keys []string
			for i := range 30 {
				keys = append(keys, fmt.Sprint("k", i))
				if i != 3 {
					check(t, tx.Send(`INSERT INTO settings (name, value) VALUES ($1, $2)`, keys[i], fmt.Sprint(i)))
				}
			}
			db.Expect(tx, keys)
			work(tx, keys)
			return nil
		}))
	})
}

func TestALookupGivesEachKeyItsOwnRowsForItsOwnArguments(t *testing.T) {
	withSettings(t, func(tx *db.Tx, keys []string) {
		for i, key := range keys {
			for _, except := range []int{7, 8, 7} {
				want := fmt.Sprint(i)
				if i == 3 || i == except {
					want = ""
				}
				if got := Must(db.LookupValue[string](tx, selectSetting, key, fmt.Sprint(except))); got != want {
					t.Errorf("%s, except %d, is %q, want %q", key, except, got, want)
				}
			}
		}
	})
}

func TestRowsAreReadAheadUntilTheirKeyIsForgotten(t *testing.T) {
	withSettings(t, func(tx *db.Tx, keys []string) {
		var got []string
		for i, key := range []string{"k4", "k5", "k6", "k7"} {
			if i == 2 {
				db.Forget(tx, "k7")
				check(t, tx.Exec(`UPDATE settings SET value = 'new'`))
			}
			got = append(got, Must(db.LookupValue[string](tx, selectSetting, key, "")))
		}
		if want := []string{"4", "5", "6", "new"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestARowThatCannotBeReadFailsOnlyItsOwnLookup(t *testing.T) {
	withSettings(t, func(tx *db.Tx, keys []string) {
		check(t, tx.Exec(`UPDATE settings SET value = 'no number' WHERE name = 'k9'`))
		for _, key := range keys {
			_, err := db.Lookup(tx, func(n *int) []any { return []any{db.JSON(n)} }, selectSetting, key, "")
			if (err != nil) != (key == "k9") {
				t.Errorf("%s gave %v", key, err)
			}
		}
	})
}
