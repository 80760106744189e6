// Package jobruns stores the recent runs of the jobs.
package jobruns

import (
	"meterbook/billing"
	"meterbook/billing/operations"
	"meterbook/store/db"
)

// maxRunsKept is how many successful runs of a job are kept, and how many failed ones, so that no
// success pushes an error out.
const maxRunsKept = 100

// Add records a run, and deletes the oldest of its kind.
func Add(tx *db.Tx, r operations.Run) error {
	failed := r.Error != ""
	if err := tx.Exec(`INSERT INTO job_runs (job, at, took, done, failed, error, asker)
		VALUES ($1, $2, $3, $4, $5, $6, $7)`,
		r.Job, r.At, r.Took, r.Done, failed, r.Error, r.Asker); err != nil {
		return err
	}
	return tx.Exec(`DELETE FROM job_runs WHERE job = $1 AND failed = $2
		AND id <= (SELECT id FROM job_runs WHERE job = $1 AND failed = $2 ORDER BY id DESC LIMIT 1 OFFSET $3)`,
		r.Job, failed, maxRunsKept)
}

var rows = db.List[operations.Run]{
	Select: `SELECT id, job, at, took, done, error, asker FROM job_runs`,
	Columns: func(r *operations.Run) []any {
		return []any{&r.ID, &r.Job, &r.At, &r.Took, &r.Done, &r.Error, &r.Asker}
	},
	Order: []string{"id"},
	Key:   func(r operations.Run) []int64 { return []int64{r.ID} },
}

// Filter narrows a list of runs. What is zero does not narrow it.
type Filter struct {
	Job    string
	Failed bool
}

// List returns a page of the runs that match a filter.
func List(tx *db.Tx, f Filter, p billing.Paging) (billing.Page[operations.Run], error) {
	return rows.Page(tx, new(db.Where).AndIf(f.Job != "", `job = ?`, f.Job).AndIf(f.Failed, `failed`), p)
}

// Latest returns each job's last run.
func Latest(tx *db.Tx) ([]operations.Run, error) {
	return db.All(tx, rows.Columns, rows.Select+` WHERE id IN (SELECT MAX(id) FROM job_runs GROUP BY job)`)
}
