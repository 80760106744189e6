package store

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"meterbook/billing"
	"meterbook/store/internal/ledger"
)

// IdempotencyKey lets a request that moves money be sent again safely. It may be empty.
type IdempotencyKey string

// once does a request, or replays the answer that it got before. The key is
// stored in the request's own transaction, so a refusal leaves it free.
func once[Request, Answer any](o *op, key IdempotencyKey, request Request, do func() (Answer, error)) (result Answer, err error) {
	if key == "" {
		return do()
	}
	if err := billing.CheckName("Idempotency-Key", key); err != nil {
		return result, err
	}
	text, err := json.Marshal(request)
	if err != nil {
		return result, err
	}
	// Each customer has keys of their own.
	name := fmt.Sprintf("%q%s", o.actor.Account, key)
	fingerprint := fmt.Sprintf("%T %x", request, sha256.Sum256(text))
	free, err := ledger.Reserve(o.Tx, name, fingerprint)
	switch {
	case err != nil:
		return result, err
	case free:
		if result, err = do(); err != nil {
			return result, err
		}
		return result, ledger.Remember(o.Tx, name, result)
	}
	result, same, err := ledger.Recall[Answer](o.Tx, name, fingerprint)
	if err == nil && !same {
		err = billing.Refuse(billing.Because(billing.KeyReused, "the Idempotency-Key was used for another request; give each its own"))
	}
	return result, err
}
