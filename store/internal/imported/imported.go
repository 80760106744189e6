// Package imported stores what imports of customers have created.
package imported

import (
	"encoding/json"
	"time"

	"meterbook/billing"
	"meterbook/billing/movein"
	"meterbook/store/db"
)

// All returns every record that has been imported.
func All(tx *db.Tx) (map[movein.Key]movein.Digests, error) {
	type record struct {
		movein.Key
		digests movein.Digests
	}
	all := map[movein.Key]movein.Digests{}
	return all, db.Each(tx, func(r *record) []any {
		return []any{&r.Account, &r.Kind, &r.ID, db.JSON(&r.digests)}
	}, func(r record) error {
		all[r.Key] = r.digests
		return nil
	}, `SELECT account_id, kind, id, digests FROM imported_records`)
}

// Insert adds the records of some customers.
func Insert(tx *db.Tx, customers []movein.Customer) error {
	var values []any
	for _, c := range customers {
		for key, digests := range c.Records {
			encoded, err := json.Marshal(digests)
			if err != nil {
				return err
			}
			values = append(values, key.Account, key.Kind, key.ID, string(encoded))
		}
	}
	return tx.InsertRows("imported_records", []string{"account_id", "kind", "id", "digests"}, values)
}

// Owners returns which of some ids of one kind are in use, and by which accounts.
func Owners(tx *db.Tx, kind movein.Kind, ids []string) (map[string]billing.AccountID, error) {
	owners := map[string]billing.AccountID{}
	if len(ids) == 0 {
		return owners, nil
	}
	query := map[movein.Kind]string{
		movein.AccountKind:      `SELECT id, id FROM accounts`,
		movein.ResourceKind:     `SELECT id, account_id FROM resources`,
		movein.SubscriptionKind: `SELECT id, account_id FROM subscriptions`,
	}[kind]
	where := new(db.Where).And(db.In(tx, "id", ids))
	return owners, db.Each(tx, func(k *movein.Key) []any { return []any{&k.ID, &k.Account} }, func(k movein.Key) error {
		owners[k.ID] = k.Account
		return nil
	}, query+where.String(), where.Args...)
}

// SetDebtDue records when an account's opening debt falls due.
func SetDebtDue(tx *db.Tx, account billing.AccountID, at time.Time) error {
	return tx.Send(`UPDATE accounts SET opening_due_at = $2 WHERE id = $1`, account, at)
}
