package ubl

import (
	"cmp"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
)

// maxPlaces is how many decimal places EN 16931 allows in an amount.
const maxPlaces = 2

// Check refuses an invoice that EN 16931 cannot express, or names every required detail that it lacks.
func Check(v invoice.Invoice, current invoice.Parties) error {
	if reason, found := whyInexpressible(v); found {
		return billing.Refuse(reason)
	}
	return billing.Refuse(missingDetails(v, current)...)
}

func whyInexpressible(v invoice.Invoice) (_ billing.Reason, found bool) {
	isTooFine := func(a money.Amount) bool { return !a.Number().Equal(a.Number().Round(maxPlaces, exact.Down)) }
	switch {
	case v.IsStatement():
		return billing.Because(billing.NotEN16931,
			"it is a statement from an earlier version, without the lines and rounding that EN 16931 needs").In("statement"), true
	case !v.HasCharges():
		return billing.Because(billing.NotEN16931,
			"nothing was charged in its month, and EN 16931 needs at least one line").In("no_lines"), true
	case hasCategory(v, billing.TaxOutsideScope) && len(v.Taxes) > 1:
		return billing.Because(billing.NotEN16931,
			"it has lines outside the scope of tax beside others, which EN 16931 does not allow").In("mixed_scope"), true
	case slices.ContainsFunc(v.Lines, func(l invoice.Line) bool { return isTooFine(l.Net) }),
		slices.ContainsFunc(v.Taxes, func(t invoice.Tax) bool { return isTooFine(t.Amount) }):
		return billing.Because(billing.NotEN16931,
			"it has amounts with more than the two decimal places that EN 16931 allows").In("decimals"), true
	}
	return billing.Reason{}, false
}

func missingDetails(v invoice.Invoice, current invoice.Parties) (reasons []billing.Reason) {
	const (
		ofSeller = "%s is missing: set it with PUT /seller, or in the console's seller details"
		ofBuyer  = "%s is missing: set it with PATCH /accounts/{id}, or in the account's billing details"
	)
	seller, buyer := completeParties(v, current)
	var hasChanged bool
	require := func(value, field, format string, isSame bool) {
		if strings.TrimSpace(value) == "" {
			which := strings.ReplaceAll(field, ".", "_")
			reasons = append(reasons, billing.Because(billing.MissingDetail, format, field).About(field, "", "").In(which))
			hasChanged = hasChanged || !isSame
		}
	}
	sameSeller := isSameParty(v.Parties.SellerDetails(), current.SellerDetails())
	sameBuyer := isSameParty(v.Parties.Buyer, current.Buyer)
	require(seller.Name, "seller.name", ofSeller, sameSeller)
	require(string(seller.Country), "seller.country", ofSeller, sameSeller)
	require(seller.TaxID, "seller.tax_id", ofSeller, sameSeller)
	require(string(buyer.Country), "buyer.country", ofBuyer, sameBuyer)
	if hasCategory(v, billing.TaxReverseCharge) {
		require(buyer.TaxID, "buyer.tax_id", ofBuyer, sameBuyer)
	}
	if hasChanged {
		reasons = append(reasons, billing.Because(billing.MissingDetail,
			"a detail that is added later counts only while the name and the first line of the address are the invoice's",
		).In("changed"))
	}
	return reasons
}

// completeParties returns the seller and the buyer as the invoice has them, with the required details that it lacks
// taken from their current ones. Nothing that the invoice states is replaced.
func completeParties(v invoice.Invoice, current invoice.Parties) (seller, buyer invoice.Buyer) {
	complete := func(issued, now invoice.Buyer, needsTaxID bool) invoice.Buyer {
		if isSameParty(issued, now) {
			issued.Country = cmp.Or(issued.Country, now.Country)
			if needsTaxID {
				issued.TaxID = cmp.Or(issued.TaxID, now.TaxID)
			}
		}
		return issued
	}
	return complete(v.Parties.SellerDetails(), current.SellerDetails(), true),
		complete(v.Parties.Buyer, current.Buyer, hasCategory(v, billing.TaxReverseCharge))
}

// isSameParty reports whether a party has neither been renamed nor moved since an invoice, so that its country and
// tax id of today were also those of then.
func isSameParty(issued, now invoice.Buyer) bool {
	street := newAddress(issued).First
	return issued.Name == now.Name && (street == "" || street == newAddress(now).First)
}
