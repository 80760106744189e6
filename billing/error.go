package billing

import (
	"errors"
	"fmt"
	"strings"
)

// Code is the kind of an Error; it decides the HTTP status.
type Code string

// The kinds of error that are safe to show to whoever caused them.
const (
	Invalid  Code = "invalid"
	NotFound Code = "not_found"
	Refused  Code = "refused"
	Busy     Code = "busy"
)

// Error is a failure that the caller can understand and fix. Any other error is an internal one, which is logged
// and not shown.
type Error struct {
	Code    Code
	Field   string // The input at fault, if there is one.
	Message string
	Reasons []Reason
	Format  string // With Args, how Message was made, so that a page can translate it.
	Args    []any
}

func (e *Error) Error() string {
	if e.Field != "" {
		return e.Field + " " + e.Message
	}
	return e.Message
}

// Invalidf returns a validation error. The message continues a sentence that starts with the field's name.
func Invalidf(field, format string, args ...any) error {
	return &Error{Code: Invalid, Field: field, Message: fmt.Sprintf(format, args...), Format: format, Args: args}
}

// Missing returns a not-found error, for something that does not exist or that the caller may not see.
func Missing[T ~string](noun string, id T) error {
	// The noun is part of the format, so that each is translated as a whole sentence.
	format := "there is no " + strings.ReplaceAll(noun, "%", "%%") + " %.255q"
	return &Error{Code: NotFound, Message: fmt.Sprintf(format, string(id)), Format: format, Args: []any{string(id)}}
}

// Refuse returns an error that lists every billing rule that a request breaks. It returns nil if there are no
// reasons.
func Refuse(reasons ...Reason) error {
	if len(reasons) == 0 {
		return nil
	}
	messages := make([]string, len(reasons))
	for i, r := range reasons {
		messages[i] = r.Message
	}
	return &Error{Code: Refused, Message: strings.Join(messages, "; "), Reasons: reasons}
}

// CodeOf returns the code of an Error, or "" for any other error.
func CodeOf(err error) Code {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Code
	}
	return ""
}

// ReasonsOf returns the reasons of a refusal, or nil for any other error.
func ReasonsOf(err error) []Reason {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Reasons
	}
	return nil
}

// FieldOf returns the input that an Error is about, or "" for any other error.
func FieldOf(err error) string {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Field
	}
	return ""
}
