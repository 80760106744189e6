package db

import "context"

type priorityKey struct{}

// WithPriority lets a context's reads use the connections that are kept from all others. It is for short reads that
// must be answered however many reports are running.
func WithPriority(ctx context.Context) context.Context {
	return context.WithValue(ctx, priorityKey{}, true)
}

func hasPriority(ctx context.Context) bool { return ctx.Value(priorityKey{}) != nil }
