// Package billing holds the types that every layer shares. The rules are in the packages below it. None of them has
// a database, a network or a clock: they take facts and a time, and return decisions.
package billing

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Ids that callers choose.
type (
	// AccountID names a customer.
	AccountID string
	// ResourceID names a resource, which is the thing that is billed.
	ResourceID string
	// SubscriptionID names a subscription.
	SubscriptionID string
	// CouponCode names a coupon. Its letter case does not matter.
	CouponCode string
	// CommitmentID names one of an account's commitments.
	CommitmentID string
	// EventID names an event within its source.
	EventID string
	// Source names the system that reports events.
	Source string
)

// Names that a price book declares.
type (
	// ProductID names a product.
	ProductID string
	// PlanID names a plan of a product.
	PlanID string
	// RegionID names a region of a product; it is empty if the product has none.
	RegionID string
	// ChargeID names a charge of a product.
	ChargeID string
	// MeterID names a meter of a product.
	MeterID string
	// DimensionValue is a value of a field that has prices of its own, such as a model or a country.
	DimensionValue string
	// EventType names a kind of usage record.
	EventType string
)

// Version numbers a product's price books from 1.
type Version int

// maxNameBytes limits ids and names.
const maxNameBytes = 255

// CheckName refuses an id or name that is empty or too long, or that has control characters or surrounding spaces,
// which would make it look like another.
func CheckName[T ~string](field string, value T) error {
	text := string(value)
	switch {
	case text == "":
		return Invalidf(field, "is missing")
	case len(text) > maxNameBytes:
		return Invalidf(field, "is longer than %d bytes", maxNameBytes)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl):
		return Invalidf(field, "has a control character or is not UTF-8")
	case strings.TrimSpace(text) != text:
		return Invalidf(field, "starts or ends with a space")
	}
	return nil
}

// CheckID applies CheckName to an id that is used as a segment of a URL's path, and also refuses "." and "..".
func CheckID[T ~string](field string, id T) error {
	if id == "." || id == ".." {
		return Invalidf(field, "cannot be %q", id)
	}
	return CheckName(field, id)
}

// maxTextBytes limits notes, reasons and addresses.
const maxTextBytes = 2000

// CheckText refuses a free text that is too long or is not text. It may be empty.
func CheckText(field, text string) error {
	isControl := func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }
	switch {
	case len(text) > maxTextBytes:
		return Invalidf(field, "is longer than %d bytes", maxTextBytes)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, isControl):
		return Invalidf(field, "has a control character or is not UTF-8")
	}
	return nil
}
