package reports

import (
	"iter"
	"strconv"

	"meterbook/billing"
)

// errBadCursor refuses a cursor that no page of the list has returned.
var errBadCursor = billing.Invalidf("after", "is not a valid cursor for this list; pass `next` from the previous page")

// loadPage returns a page with each item replaced by what is loaded for it.
func loadPage[From, To any](from billing.Page[From], load func(From) (To, error)) (page billing.Page[To], err error) {
	page = billing.Page[To]{Items: make([]To, len(from.Items)), Next: from.Next}
	for i, item := range from.Items {
		if page.Items[i], err = load(item); err != nil {
			return billing.Page[To]{}, err
		}
	}
	return page, nil
}

// cursorAfter returns the cursor that continues a list of events after one of them.
func cursorAfter(seq billing.EventSeq) billing.Cursor {
	return billing.Cursor(strconv.FormatInt(int64(seq), 10))
}

// eachOfPages reads a whole list. It holds one page at a time, and no connection while the caller works.
func eachOfPages[T any](size int, read func(billing.Paging) (billing.Page[T], error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for p := (billing.Paging{Limit: size}); ; {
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
