package notify

import (
	"errors"
	"sync"

	"meterbook/store"
)

// lanes gives each destination a worker of its own, so a slow one delays no other: a later run skips those that an
// earlier one is still busy with.
type lanes[ID comparable] struct{ busy sync.Map }

func (l *lanes[ID]) run(work map[ID]func() (store.Done, error)) (all store.Done, err error) {
	var workers sync.WaitGroup
	var mu sync.Mutex
	for id, send := range work {
		if _, taken := l.busy.LoadOrStore(id, true); taken {
			continue
		}
		workers.Go(func() {
			defer l.busy.Delete(id)
			done, failure := send()
			mu.Lock()
			defer mu.Unlock()
			all.Count += done.Count
			all.Failures = append(all.Failures, done.Failures...)
			err = errors.Join(err, failure)
		})
	}
	workers.Wait()
	return all, err
}
