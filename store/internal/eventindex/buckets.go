package eventindex

import (
	"iter"

	"meterbook/billing"
)

const (
	bucketBits = 12
	buckets    = 1 << bucketBits
)

// bucketLists holds a value for each event of a segment, in one linked list for each bucket.
// A slice for each bucket would take twice the memory.
type bucketLists[T any] struct {
	after       billing.EventSeq
	first, last [buckets]int32 // Offsets from after, or zero for an empty list.
	nodes       []node[T]      // By offset.
}

type node[T any] struct {
	value T
	next  int32
}

func newBucketLists[T any](after, size billing.EventSeq) *bucketLists[T] {
	return &bucketLists[T]{after: after, nodes: make([]node[T], size+1)}
}

func (l *bucketLists[T]) add(bucket int, seq billing.EventSeq, value T) {
	offset := int32(seq - l.after)
	if l.first[bucket] == 0 {
		l.first[bucket] = offset
	} else {
		l.nodes[l.last[bucket]].next = offset
	}
	l.nodes[offset].value = value
	l.last[bucket] = offset
}

// in yields a bucket's events, oldest first, which is the fastest order to insert them in.
func (l *bucketLists[T]) in(bucket int) iter.Seq2[billing.EventSeq, T] {
	return func(yield func(billing.EventSeq, T) bool) {
		for offset := l.first[bucket]; offset != 0 && yield(l.after+billing.EventSeq(offset), l.nodes[offset].value); {
			offset = l.nodes[offset].next
		}
	}
}
