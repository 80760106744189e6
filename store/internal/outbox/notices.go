// Package outbox stores the notices, and their deliveries until they are made.
package outbox

import (
	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
)

// Insert adds a notice and sets its id. If once names an earlier notice, it
// adds nothing and the id stays zero.
func Insert(tx *db.Tx, n *notice.Notice, once string) (err error) {
	n.ID, err = db.Value[billing.NoticeID](tx, `INSERT INTO notices (id, account_id, kind, at, facts, once)
		VALUES (`+tx.NextID("notices")+`, $1, $2, $3, $4, $5)
		ON CONFLICT DO NOTHING RETURNING id`, db.Null(n.Account), n.Kind, n.At, db.JSON(n.Facts), db.Null(once))
	return err
}

// WasIssued reports whether a notice has been added with a value of once.
func WasIssued(tx *db.Tx, once string) (bool, error) {
	return db.Value[bool](tx, `SELECT TRUE FROM notices WHERE once = $1`, once)
}

func noticeColumns(n *notice.Notice) []any {
	return []any{&n.ID, &n.Account, &n.Kind, &n.At, &n.Read, db.JSON(&n.Facts)}
}

// whereAccount selects an account's notices, or the staff's for an empty account.
func whereAccount(account billing.AccountID) *db.Where {
	return new(db.Where).AndIf(account != "", `account_id = ?`, account).AndIf(account == "", `account_id IS NULL`)
}

// Notices returns a page of an account's notices, or of the staff's for no account.
func Notices(tx *db.Tx, account billing.AccountID, p billing.Paging) (billing.Page[notice.Notice], error) {
	return db.List[notice.Notice]{
		Select:  `SELECT id, account_id, kind, at, seen, facts FROM notices`,
		Columns: noticeColumns,
		Order:   []string{"id"},
		Key:     func(n notice.Notice) []int64 { return []int64{int64(n.ID)} },
	}.Page(tx, whereAccount(account), p)
}

// Unread counts an account's unread notices, or the staff's for an empty account.
func Unread(tx *db.Tx, account billing.AccountID) (int64, error) {
	where := whereAccount(account).And(`NOT seen`)
	return db.Value[int64](tx, `SELECT COUNT(*) FROM notices`+where.String(), where.Args...)
}

// MarkRead marks notices as read up to one, so that a notice which has just arrived stays unread.
func MarkRead(tx *db.Tx, account billing.AccountID, through billing.NoticeID) error {
	where := whereAccount(account).And(`NOT seen AND id <= ?`, through)
	return tx.Exec(`UPDATE notices SET seen = TRUE`+where.String(), where.Args...)
}

// DeliveryStatus returns when a notice was issued, how many deliveries it has, and when the first was sent.
func DeliveryStatus(tx *db.Tx, id billing.NoticeID) (notice.Reach, error) {
	reach, _, err := db.One(tx, func(r *notice.Reach) []any { return []any{&r.IssuedAt, &r.Deliveries, &r.SentAt} },
		`SELECT MIN(n.at), COUNT(d.id), MIN(d.sent_at) FROM notices n LEFT JOIN deliveries d ON d.notice_id = n.id
			WHERE n.id = $1`, id)
	return reach, err
}
