package locale

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"meterbook/billing"
)

// Package billing writes an error in English, from a format. The catalog has the same text under an id,
// with a named placeholder for each verb, so the format finds the id and the id finds the translation.

// errorPrefix starts the ids of those messages.
const errorPrefix = "errors."

var formatVerb = regexp.MustCompile(`%[.\d]*[a-z]`)

// errorKey is what a format and its English message have in common: the text around the values.
func errorKey(literals []string) string { return strings.Join(literals, "\x00") }

// errorIDs indexes the built-in English, so an error is still found after an operator has reworded it.
var errorIDs = sync.OnceValue(func() map[string]string {
	ids := map[string]string{}
	for id, m := range builtIn().translations[billing.English].messages {
		if strings.HasPrefix(id, errorPrefix) {
			ids[errorKey(m.other.literals)] = id
		}
	}
	return ids
})

// errorID returns the id of the message that has a format's text, or "".
func errorID(format string) string { return errorIDs()[errorKey(formatVerb.Split(format, -1))] }

// Fault returns an error as a sentence, after the label of its input if it has one.
func (l Locale) Fault(label string, e *billing.Error) string {
	text, writtenIn := l.errorText(e)
	sentence := strings.TrimSpace(writtenIn.messages["form.error"].other.render([]string{"field", label, "error", text}))
	if writtenIn.unspaced {
		return sentence
	}
	return Capital(sentence)
}

// errorText translates an error's message. One that is not in the catalog stays in English.
func (l Locale) errorText(e *billing.Error) (string, *translation) {
	c, format := current(), cmp.Or(e.Format, e.Message)
	id, verbs := errorID(format), formatVerb.FindAllString(format, -1)
	if id == "" || len(verbs) != len(e.Args) {
		return e.Message, c.translation(billing.English)
	}
	var pairs []string
	for i, name := range builtIn().translations[billing.English].messages[id].other.names {
		pairs = append(pairs, name, fmt.Sprintf(verbs[i], e.Args[i]))
	}
	m := c.translation(l.Language).messages[id]
	return m.other.render(pairs), c.translation(m.owner.language)
}
