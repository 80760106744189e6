package usage

import (
	"iter"

	"meterbook/billing"
)

const (
	bucketBits = 12
	buckets    = 1 << bucketBits
)

// chains keeps a value for each event of a run, and links those of each bucket.
// A slice for each bucket would take twice the memory.
type chains[T any] struct {
	after  billing.EventSeq
	newest [buckets]int32 // An offset from after, or zero for none.
	links  []link[T]      // By offset.
}

type link[T any] struct {
	value T
	older int32
}

func newChains[T any](after, size billing.EventSeq) *chains[T] {
	return &chains[T]{after: after, links: make([]link[T], size+1)}
}

func (c *chains[T]) add(bucket int, seq billing.EventSeq, value T) {
	offset := int32(seq - c.after)
	c.links[offset], c.newest[bucket] = link[T]{value, c.newest[bucket]}, offset
}

// in yields a bucket's events, newest first.
func (c *chains[T]) in(bucket int) iter.Seq2[billing.EventSeq, T] {
	return func(yield func(billing.EventSeq, T) bool) {
		for offset := c.newest[bucket]; offset != 0 && yield(c.after+billing.EventSeq(offset), c.links[offset].value); {
			offset = c.links[offset].older
		}
	}
}
