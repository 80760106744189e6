// Package resources stores the things that are billed, and their histories.
package resources

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/store/db"
)

// Row is a resource, with the short key that its events carry.
type Row struct {
	billing.Resource
	Seq           int64
	ReusesID      bool // Another resource had its id before.
	AccountClosed bool // Only a summary has it.
}

var rows = db.List[Row]{
	Select: `SELECT seq, ` + ownID + `, account_id, product, plan, region, attributes, created_at, released_at,
		held_for_debt, held_for_expiry, held_by_admin, release_at, release_warning, keep_until, name, blocks,
		CASE WHEN former_id IS NOT NULL THEN id END, reuses_id FROM resources`,
	Columns: func(r *Row) []any {
		return []any{
			&r.Seq, &r.ID, &r.Account, &r.Product, &r.Plan, &r.Region, &r.Attributes, &r.CreatedAt, &r.ReleasedAt,
			&r.Holds.Debt, &r.Holds.Expiry, &r.Holds.Admin, &r.Release.At, &r.Release.Warning, &r.KeepUntil, &r.Name,
			(*int64)(&r.Blocks), &r.RetiredID, &r.ReusesID,
		}
	},
	Order: []string{"seq"},
	Key:   func(r Row) []int64 { return []int64{r.Seq} },
}

// Insert adds a resource and sets its key, which stays zero if the id is taken.
func Insert(tx *db.Tx, r *Row) (err error) {
	r.Seq, err = db.Value[int64](tx,
		`INSERT INTO resources (id, account_id, product, plan, region, attributes, created_at, name, revision, reuses_id)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, `+nextRevision+`, EXISTS (SELECT 1 FROM resources WHERE former_id = $1))
		ON CONFLICT DO NOTHING RETURNING seq`,
		r.ID, r.Account, r.Product, r.Plan, r.Region, r.Attributes, r.CreatedAt, r.Name)
	return err
}

// NameInUse reports whether a live resource of an account is shown under a name.
func NameInUse(tx *db.Tx, account billing.AccountID, name string) (bool, error) {
	return db.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM resources
		WHERE account_id = $1 AND released_at IS NULL AND (name = $2 OR name = '' AND id = $2))`, account, name)
}

// Save writes the fields of a resource that can change.
func Save(tx *db.Tx, r Row) error {
	return tx.Exec(`UPDATE resources SET plan = $2, attributes = $3, released_at = $4, held_for_debt = $5,
		held_for_expiry = $6, held_by_admin = $7, release_at = $8, release_warning = $9, keep_until = $10,
		revision = `+nextRevision+` WHERE seq = $1`,
		r.Seq, r.Plan, r.Attributes, r.ReleasedAt, r.Holds.Debt, r.Holds.Expiry, r.Holds.Admin, r.Release.At,
		db.Null(r.Release.Warning), r.KeepUntil)
}

// SaveBlocks records the reasons for not serving a resource that have been announced.
func SaveBlocks(tx *db.Tx, r Row) error {
	return tx.Exec(`UPDATE resources SET blocks = $2 WHERE seq = $1`, r.Seq, int64(r.Blocks))
}

// CountBlocked returns how many of an account's live resources have been announced as blocked.
func CountBlocked(tx *db.Tx, account billing.AccountID) (int64, error) {
	return db.Value[int64](tx, `SELECT COUNT(*) FROM resources
		WHERE account_id = $1 AND blocks <> 0 AND released_at IS NULL`, account)
}

// Get returns the resource that has an id today, or a retired id.
func Get(tx *db.Tx, id billing.ResourceID) (Row, error) { return one(tx, id, `WHERE id = $1`, id) }

// Summary returns a resource, if it exists, without its attributes and holds.
func Summary(tx *db.Tx, id billing.ResourceID) (Row, bool, error) {
	found, err := Summaries(tx, []billing.ResourceID{id})
	if len(found) == 0 {
		return Row{}, false, err
	}
	return found[0], true, err
}

// Summaries returns the resources that have some ids today, without their attributes and holds.
func Summaries(tx *db.Tx, ids []billing.ResourceID) ([]Row, error) {
	w := new(db.Where).And(db.In(tx, "id", ids))
	found, err := db.All(tx, summaryColumns, selectSummaries+w.String(), w.Args...)
	return slices.DeleteFunc(found, func(r Row) bool { return r.RetiredID != "" }), err
}

// A live resource's account is open, so only a released one's is looked up.
const selectSummaries = `SELECT seq, ` + ownID + `, account_id, product, plan, region, created_at, released_at, reuses_id,
	CASE WHEN former_id IS NOT NULL THEN id END,
	CASE WHEN released_at IS NULL THEN FALSE ELSE (SELECT closed_at IS NOT NULL FROM accounts a WHERE a.id = account_id) END
	FROM resources`

func summaryColumns(r *Row) []any {
	return []any{
		&r.Seq, &r.ID, &r.Account, &r.Product, &r.Plan, &r.Region, &r.CreatedAt, &r.ReleasedAt, &r.ReusesID, &r.RetiredID,
		&r.AccountClosed,
	}
}

// Filter narrows a list of resources. What is zero does not narrow it.
type Filter struct {
	Account  billing.AccountID
	Product  billing.ProductID
	Plan     billing.PlanID
	Search   string // Part of an id or a name.
	Live     bool
	Released bool
	Held     bool
	Active   bool // Neither held nor released.
}

func (f Filter) where() *db.Where {
	return new(db.Where).
		AndIf(f.Account != "", `account_id = ?`, f.Account).
		AndIf(f.Product != "", `product = ?`, f.Product).
		AndIf(f.Plan != "", `plan = ?`, f.Plan).
		AndContains(ownID+` || ' ' || name`, f.Search).
		AndIf(f.Live || f.Held || f.Active, `released_at IS NULL`).
		AndIf(f.Released, `released_at IS NOT NULL`).
		AndIf(f.Held, `COALESCE(held_for_debt, held_for_expiry, held_by_admin) IS NOT NULL`).
		AndIf(f.Active, `COALESCE(held_for_debt, held_for_expiry, held_by_admin) IS NULL`)
}

// All returns the resources that match a filter, oldest first.
func All(tx *db.Tx, f Filter) ([]Row, error) {
	where := f.where()
	return db.All(tx, rows.Columns, rows.Select+where.String()+` ORDER BY seq`, where.Args...)
}

// List returns a page of the resources that match a filter.
func List(tx *db.Tx, f Filter, p billing.Paging) (billing.Page[billing.Resource], error) {
	page, err := rows.Page(tx, f.where(), p)
	return billing.MapPage(page, func(r Row) billing.Resource { return r.Resource }), err
}

// Count counts the resources that match a filter.
func Count(tx *db.Tx, f Filter) (int64, error) {
	where := f.where()
	return db.Value[int64](tx, `SELECT COUNT(*) FROM resources`+where.String(), where.Args...)
}

// Products returns the products of the resources that match a filter.
func Products(tx *db.Tx, f Filter) ([]billing.ProductID, error) {
	where := f.where()
	return db.Values[billing.ProductID](tx, `SELECT DISTINCT product FROM resources`+where.String()+` ORDER BY product`,
		where.Args...)
}

// LiveProducts returns the products of which an account has a resource that has not been released.
func LiveProducts(tx *db.Tx, account billing.AccountID) ([]billing.ProductID, error) {
	return db.Lookup(tx, func(p *billing.ProductID) []any { return []any{p} }, `SELECT product FROM resources
		WHERE account_id = $1 AND released_at IS NULL GROUP BY account_id, released_at, product`, account)
}

// CountSuspended returns how many of an account's resources are suspended, and when the first will be released.
func CountSuspended(tx *db.Tx, account billing.AccountID) (count int64, releaseAt time.Time, err error) {
	type row struct {
		count     int64
		releaseAt time.Time
	}
	where := Filter{Account: account, Held: true}.where()
	r, _, err := db.One(tx, func(r *row) []any { return []any{&r.count, &r.releaseAt} },
		`SELECT COUNT(*), MIN(release_at) FROM resources`+where.String(), where.Args...)
	return r.count, r.releaseAt, err
}

// Placement returns a resource's plan and region.
func (r Row) Placement() entitlement.Placement {
	return entitlement.Placement{Plan: r.Plan, Region: r.Region}
}
