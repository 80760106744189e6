package db_test

import (
	"fmt"
	"testing"

	"meterbook/store/db"
	. "meterbook/store/storetest"
)

func TestIDsRiseThroughTheReservedOnesAndBeyond(t *testing.T) {
	eachLocation(t, func(t *testing.T, location string) {
		check(t, open(t, location).Run(t.Context(), db.WriteAlone, func(tx *db.Tx) error {
			check(t, tx.RaiseIDs("audit", 100))
			check(t, tx.ReserveIDs("audit", 2))
			var ids []int64
			for i := range 3 {
				ids = append(ids, Must(db.Insert[int64](tx, "audit", "at, actor, action, account_id, subject, detail",
					int64(i), "admin", "test", "", "", "")))
			}
			stored := Must(db.Values[int64](tx, `SELECT id FROM audit ORDER BY at`))
			if got := fmt.Sprint(ids, stored); got != "[101 102 103] [101 102 103]" {
				t.Errorf("the returned and the stored ids are %s, want 101 to 103 twice", got)
			}
			return nil
		}))
	})
}
