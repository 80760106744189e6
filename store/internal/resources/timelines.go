package resources

import (
	"math/rand/v2"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/rating"
	"meterbook/store/db"
)

// AddPhase records a resource's plan and state from an instant on.
func AddPhase(tx *db.Tx, r Row, from time.Time) error {
	// Servers' clocks can differ a little, and a history must not run backwards.
	latest, err := db.Value[time.Time](tx, `SELECT MAX(from_at) FROM phases WHERE resource_seq = $1`, r.Seq)
	if err != nil {
		return err
	}
	if latest.After(from) {
		from = latest
	}
	return insertPhase(tx, r, billing.Phase{From: from, Plan: r.Plan, State: r.State()})
}

// StartEarlier puts some phases before a resource's first. They are new rows, so a bill that was rated without them
// can still be rated as it was.
func StartEarlier(tx *db.Tx, r Row, earlier billing.History) error {
	for _, phase := range slices.Backward(earlier) { // Each is before all that precede it, which is how joinPhases knows.
		if err := insertPhase(tx, r, phase); err != nil {
			return err
		}
	}
	return tx.Exec(`UPDATE resources SET created_at = $2, revision = `+nextRevision+` WHERE seq = $1`, r.Seq, earlier[0].From)
}

func insertPhase(tx *db.Tx, r Row, p billing.Phase) error {
	if tx.Concurrent() { // Tells the servers' caches of resources.
		if err := tx.Exec(`UPDATE accounts SET phase_stamp = $2 WHERE id = $1`, r.Account, rand.Int64()); err != nil {
			return err
		}
	}
	return tx.Exec(`INSERT INTO phases (resource_seq, from_at, plan, state) VALUES ($1, $2, $3, $4)`,
		r.Seq, p.From, p.Plan, p.State)
}

// LastPhase returns the id of the latest change to any resource's plan or state.
func LastPhase(tx *db.Tx) (int64, error) { return db.Value[int64](tx, `SELECT MAX(id) FROM phases`) }

// Timeline is a resource with the history of its plan and state.
type Timeline struct {
	rating.Resource
	Seq       int64
	LastPhase int64
	Retired   bool // Its id has been given to another resource.
	// HasReadings and Voids say whether it may have a stored checkpoint, and which checkpoints are current.
	HasReadings bool
	Voids       int64
}

// ExistsDuring reports whether the resource existed at some time in a span.
func (t Timeline) ExistsDuring(from, to time.Time) bool {
	last := t.History[len(t.History)-1]
	return t.History[0].From.Before(to) && (last.State != billing.Released || last.From.After(from))
}

// Timelines returns an account's resources of a product, oldest first, as they were known when a phase was the latest.
func Timelines(tx *db.Tx, account billing.AccountID, product billing.ProductID, lastPhase int64) ([]Timeline, error) {
	return timelines(tx, `r.account_id = $1 AND r.product = $2 AND p.id <= $3`, account, product, lastPhase)
}

// TimelineOf returns one resource's timeline.
func TimelineOf(tx *db.Tx, r Row) (Timeline, error) {
	all, err := timelines(tx, `r.seq = $1`, r.Seq)
	if err != nil {
		return Timeline{}, err
	}
	return all[0], nil // Its first phase was stored with it.
}

func timelines(tx *db.Tx, condition string, args ...any) ([]Timeline, error) {
	rows, err := db.All(tx, phaseColumns, selectPhases(condition), args...)
	return joinPhases(rows), err
}

// phaseRow is a phase, with a timeline that has no history yet.
type phaseRow struct {
	Timeline
	billing.Phase
}

func selectPhases(condition string) string {
	return `SELECT r.seq, COALESCE(r.former_id, r.id), r.former_id IS NOT NULL, r.region, r.has_readings, r.voids,
		p.id, p.from_at, p.plan, p.state
		FROM resources r JOIN phases p ON p.resource_seq = r.seq WHERE ` + condition + ` ORDER BY r.seq, p.id`
}

func phaseColumns(r *phaseRow) []any {
	return []any{&r.Seq, &r.ID, &r.Retired, &r.Region, &r.HasReadings, &r.Voids, &r.LastPhase, &r.From, &r.Plan, &r.State}
}

func joinPhases(rows []phaseRow) (all []Timeline) {
	for _, r := range rows {
		if len(all) == 0 || all[len(all)-1].Seq != r.Seq {
			all = append(all, r.Timeline)
		}
		timeline := &all[len(all)-1]
		if len(timeline.History) > 0 && r.From.Before(timeline.History[0].From) {
			timeline.History = timeline.History.After(r.Phase)
		} else {
			timeline.History = append(timeline.History, r.Phase)
		}
		timeline.LastPhase = r.LastPhase
	}
	return all
}
