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
	after       billing.EventSeq
	first, last [buckets]int32 // Offsets from after, or zero for none.
	links       []link[T]      // By offset.
}

type link[T any] struct {
	value T
	next  int32
}

func newChains[T any](after, size billing.EventSeq) *chains[T] {
	return &chains[T]{after: after, links: make([]link[T], size+1)}
}

func (c *chains[T]) add(bucket int, seq billing.EventSeq, value T) {
	offset := int32(seq - c.after)
	if c.first[bucket] == 0 {
		c.first[bucket] = offset
	} else {
		c.links[c.last[bucket]].next = offset
	}
	c.links[offset].value, c.last[bucket] = value, offset
}

// in yields a bucket's events, oldest first, which is how an index takes them fastest.
func (c *chains[T]) in(bucket int) iter.Seq2[billing.EventSeq, T] {
	return func(yield func(billing.EventSeq, T) bool) {
		for offset := c.first[bucket]; offset != 0 && yield(c.after+billing.EventSeq(offset), c.links[offset].value); {
			offset = c.links[offset].next
		}
	}
}
