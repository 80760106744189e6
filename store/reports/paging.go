package reports

import (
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
