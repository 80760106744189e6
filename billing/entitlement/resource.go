package entitlement

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
)

// Of returns a resource with the limits and attributes that it has now, given its account's raised limits.
func Of(books *catalog.Catalog, r billing.Resource, raised []billing.RaisedLimit, now time.Time) Entitled {
	e := Entitled{Resource: r, Book: books.At(r.Product, now).Book}
	if plan := e.Book.Plan(r.Plan); plan != nil {
		e.Terms = For(e.Book, plan, raised)
	}
	// Publishing makes sure that only a released resource's attributes can be unreadable.
	if values, err := e.Book.Attributes.Resolve("", r.Attributes); err == nil {
		e.Values = values
	}
	return e
}

// MergeAttributes returns a resource's attributes with the reported ones laid over them, both as they are stored and
// as the book types them. It refuses attributes that the book, or one of its coming versions, cannot read.
func MergeAttributes(
	b *book.Book, coming []*catalog.Edition, r billing.Resource, reported billing.Data,
) (billing.Data, book.Values, error) {
	if err := b.Attributes.CheckNames("attributes.", reported); err != nil {
		return nil, nil, err
	}
	merged := billing.Data{}
	maps.Copy(merged, r.Attributes)
	maps.Copy(merged, reported)
	r.Attributes = merged

	values, err := b.Attributes.Resolve("attributes.", merged)
	for _, next := range coming {
		err = cmp.Or(err, billing.Refuse(CheckReadable(next, r)...))
	}
	return merged, values, err
}

// CheckNewResource returns every reason why an account cannot create a resource in a region. The reasons against its
// plan are given, from CheckJoin and CheckWithdrawal.
func CheckNewResource(b *book.Book, a billing.Account, region *book.Region, plan []billing.Reason) []billing.Reason {
	reasons := slices.Concat(CheckCurrency(b, a), Closed(nil, region), plan)
	if a.IsOverdue() {
		reasons = append(reasons, billing.Because(billing.AccountOverdue, "the account is overdue by %s", a.Owed()).
			About("", "", a.Owed().String()))
	}
	return reasons
}

// CheckJoinTogether returns every reason why some resources cannot follow their subscription to a plan, on which the
// account has others already. Each reason names its resource.
func CheckJoinTogether(b *book.Book, plan *book.Plan, others int64, moving []Entitled) []billing.Reason {
	var reasons []billing.Reason
	for i, r := range moving {
		j := Joining{Plan: plan, Attributes: r.Values, Others: others + int64(i), Covered: true}
		for _, reason := range CheckJoin(b, j) {
			reason.Message = string(r.ID) + ": " + reason.Message
			reason.Resource = r.ID
			reasons = append(reasons, reason)
		}
	}
	return reasons
}

// CheckRaised refuses a raised limit that the current books do not have. It skips those that the account had before,
// since their plan may have been removed.
func CheckRaised(books *catalog.Catalog, raised, before []billing.RaisedLimit, now time.Time) error {
	for _, r := range raised {
		if slices.Contains(before, r) {
			continue
		}
		e, err := books.Choose(r.Product, now)
		switch {
		case err != nil:
			return err
		case e.Plan(r.Plan) == nil:
			return billing.Invalidf("plan", "%.60q is unknown in product %s", r.Plan, r.Product)
		case r.Name != billing.MaxResourcesLimit && e.Attributes.Index(r.Name) < 0:
			return billing.Invalidf("name", "%.60q is neither max_resources nor an attribute of %s", r.Name, r.Product)
		case r.Value.Sign() < 0:
			return billing.Invalidf("value", "cannot be negative")
		}
	}
	return nil
}
