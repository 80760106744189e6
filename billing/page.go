package billing

import (
	"iter"
)

// Limits on a page of a list.
const (
	defaultPageSize = 100
	MaxPageSize     = 1000
)

// Cursor marks where the next page of a list starts. It is empty for the first page, and after the last.
type Cursor string

// Paging requests one page of a list.
type Paging struct {
	After       Cursor
	Limit       int // Zero for defaultPageSize.
	NewestFirst bool
}

// Size is how many items the page holds at most.
func (p Paging) Size() int {
	if p.Limit <= 0 {
		return defaultPageSize
	}
	return min(p.Limit, MaxPageSize)
}

// Page is one page of a list.
type Page[T any] struct {
	Items []T
	Next  Cursor
}

// MapPage converts a page's items. The result's Items is never nil.
func MapPage[T, U any](page Page[T], convert func(T) U) Page[U] {
	items := make([]U, len(page.Items))
	for i, item := range page.Items {
		items[i] = convert(item)
	}
	return Page[U]{Items: items, Next: page.Next}
}

// AllItems reads a list from a page to its end, one page at a time. It ends with the first error.
func AllItems[T any](first Paging, read func(Paging) (Page[T], error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for p := first; ; {
			page, err := read(p)
			if err != nil {
				yield(*new(T), err)
				return
			}
			for _, item := range page.Items {
				if !yield(item, nil) {
					return
				}
			}
			if page.Next == "" {
				return
			}
			p.After = page.Next
		}
	}
}
