package draft

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/yamledit"
)

// toYAML validates a setting's value and converts it to YAML, which is empty if the value is. Checking here, before
// the loader does, lets common mistakes be explained in the user's language.
func toYAML(s Setting) (yamledit.Value, error) {
	switch {
	case s.Value == "" && s.Required:
		return "", billing.Invalidf(s.Name, "is missing")
	case s.Value == "" || s.Kind == Pasted:
		return "", nil
	case s.Kind == Formula:
		return yamledit.Scalar(s.Value), nil
	}
	if err := billing.CheckName(s.Name, s.Value); err != nil {
		return "", err
	}
	switch s.Kind {
	case Flag, Forbid, Pooled:
		return yamledit.Value(tickedWords[s.Kind]), nil
	case Wholes:
		return integerList(s.Name, s.Value)
	case Names:
		var items []yamledit.Value
		for name := range listItems(s.Value) {
			items = append(items, yamledit.Text(name))
		}
		return yamledit.List(items...), nil
	case Text, Reference, Identifier, Variable:
		return yamledit.Text(s.Value), check(s)
	default:
		return yamledit.Scalar(s.Value), check(s)
	}
}

// check refuses a value that is not of its setting's kind.
func check(s Setting) error {
	switch text := s.Value; s.Kind {
	case Number, Price, Limit:
		if slices.Contains(s.Choices, text) || s.Kind == Limit && text == "false" {
			return nil
		} else if _, err := exact.Parse(text); err != nil && len(s.Choices) > 0 {
			return billing.Invalidf(s.Name, "must be a number, or one of these rates: %s", strings.Join(s.Choices, ", "))
		}
		return checkNumber(s.Name, text)
	case Whole:
		if _, err := strconv.ParseUint(text, 10, 63); err != nil {
			return billing.Invalidf(s.Name, "must be a whole number")
		}
	case Wait:
		if _, err := calendar.ParseWait(text); err != nil {
			return billing.Invalidf(s.Name, "must be a duration like 5m, 3h or 15d")
		}
	case Clock:
		if _, err := time.Parse("15:04", text); err != nil {
			return billing.Invalidf(s.Name, "must be a time of day like 08:00")
		}
	case Choice, Reference:
		if !slices.Contains(s.Choices, text) {
			return billing.Invalidf(s.Name, "cannot be %q", text)
		}
	case Identifier:
		if !book.IsID(text) {
			return billing.Invalidf(s.Name, "must be up to 64 letters, digits and - _ . : without spaces")
		}
	case Variable:
		if !isVariable(text) {
			return billing.Invalidf(s.Name, "must start with a letter, and be up to 64 letters, digits and _")
		}
	default:
	}
	return nil
}

func listItems(text string) iter.Seq[string] {
	return strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" ,;、，[]", r) })
}

func checkNumber(field, text string) error {
	switch n, err := exact.Parse(text); {
	case err != nil:
		return billing.Invalidf(field, "must be a number like 12.50")
	case n.Sign() < 0:
		return billing.Invalidf(field, "cannot be negative")
	}
	return nil
}

func integerList(field, text string) (yamledit.Value, error) {
	var items []yamledit.Value
	for item := range listItems(text) {
		n, err := strconv.Atoi(item)
		if err != nil {
			return "", billing.Invalidf(field, "must be a list of whole numbers like 1, 6, 12")
		}
		items = append(items, yamledit.Value(strconv.Itoa(n)))
	}
	return yamledit.List(items...), nil
}

// isVariable reports whether a text can name something that formulas use, and starts with a letter.
func isVariable(text string) bool { return book.IsVariable(text) && text[0] != '_' }
