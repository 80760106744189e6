package usage

import (
	"fmt"

	"meterbook/billing"
	"meterbook/store/db"
)

// maxRejections limits the log of rejected events, whatever a broken sender does.
const maxRejections = 1000

// LogRejection records why an event was not stored.
func LogRejection(tx *db.Tx, r billing.Refusal) error {
	short := func(text string) string { return fmt.Sprintf("%.500s", text) }
	seq, err := db.Value[int64](tx,
		`INSERT INTO refusals (at, source, id, type, subject, reason) VALUES ($1, $2, $3, $4, $5, $6) RETURNING seq`,
		r.At, short(string(r.Source)), short(string(r.ID)), short(string(r.Type)), short(string(r.Subject)),
		short(r.Reason))
	if err != nil {
		return err
	}
	return tx.Exec(`DELETE FROM refusals WHERE seq <= $1`, seq-maxRejections)
}

// Rejections returns a page of the latest rejected events: all, or those whose resource or id contains a text.
func Rejections(tx *db.Tx, search string, p billing.Paging) (billing.Page[billing.Refusal], error) {
	return db.List[billing.Refusal]{
		Select: `SELECT seq, at, source, id, type, subject, reason FROM refusals`,
		Columns: func(r *billing.Refusal) []any {
			return []any{&r.Seq, &r.At, &r.Source, &r.ID, &r.Type, &r.Subject, &r.Reason}
		},
		Order: []string{"seq"},
		Key:   func(r billing.Refusal) []int64 { return []int64{r.Seq} },
	}.Page(tx, new(db.Where).AndContains(`subject || ' ' || id`, search), p)
}
