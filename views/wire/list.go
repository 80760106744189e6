package wire

import "meterbook/billing"

// List is a page of a list.
type List[T any] struct {
	Items []T             `json:"items" nullable:"false"`
	Next  *billing.Cursor `json:"next" doc:"Pass it as ?after= for the next page. Null on the last."`
}

// NewList converts a page.
func NewList[T, U any](page billing.Page[T], convert func(T) U) List[U] {
	list := List[U]{Items: mapSlice(page.Items, convert)}
	if page.Next != "" {
		list.Next = &page.Next
	}
	return list
}

// ListQuery is the part of a query that every list takes.
type ListQuery struct {
	After billing.Cursor `query:"after" doc:"The next of the page before."`
	Limit int            `query:"limit" minimum:"1" maximum:"1000" default:"100"`
	Order string         `query:"order" enum:"oldest,newest" default:"oldest"`
}

// Paging returns the page that the query asks for.
func (q ListQuery) Paging() billing.Paging {
	return billing.Paging{After: q.After, Limit: q.Limit, NewestFirst: q.Order == "newest"}
}
