package locale

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"
)

// maxMessageBytes limits one form of one message.
const maxMessageBytes = 4000

// pluralForm is one of CLDR's plural categories, such as "one" or "few".
type pluralForm string

const otherForm pluralForm = "other"

// message is one text in one language, parsed once.
type message struct {
	other template
	forms map[pluralForm]template // Those besides other.
	// owner is the language that it is written in. A fallback keeps English's plural rule and punctuation.
	owner *translation
}

func parseMessage(m *i18n.Message, owner *translation) (*message, error) {
	if m.LeftDelim != "" || m.RightDelim != "" {
		return nil, fmt.Errorf("leftDelim and rightDelim are not supported; write placeholders like %s", placeholderExample)
	}
	if m.Other == "" {
		return nil, fmt.Errorf("the plural form %q is missing", otherForm)
	}
	other, err := parseTemplate(m.Other)
	if err != nil {
		return nil, err
	}
	parsed := &message{other: other, owner: owner}
	for form, text := range map[pluralForm]string{"zero": m.Zero, "one": m.One, "two": m.Two, "few": m.Few, "many": m.Many} {
		if text == "" {
			continue
		}
		if parsed.forms == nil {
			parsed.forms = map[pluralForm]template{}
		}
		if parsed.forms[form], err = parseTemplate(text); err != nil {
			return nil, err
		}
	}
	return parsed, nil
}

// forCount returns the plural form for a count, or other if the message lacks that form.
func (m *message) forCount(n int64) template {
	if len(m.forms) > 0 {
		if t, found := m.forms[m.owner.pluralForm(n)]; found {
			return t
		}
	}
	return m.other
}

// placeholders returns the names that any form uses, sorted.
func (m *message) placeholders() []string {
	names := slices.Clone(m.other.names)
	for _, t := range m.forms {
		names = append(names, t.names...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// template is a text cut at its placeholders. Of Go's template syntax it allows only {{.Name}},
// so neither a message file nor a value can make anything run.
type template struct {
	literals []string // One before each placeholder, and one after the last.
	names    []string
}

const placeholderExample = "{{.Name}}"

var placeholder = regexp.MustCompile(`\{\{\s*\.(\w+)\s*\}\}`)

func parseTemplate(text string) (template, error) {
	if len(text) > maxMessageBytes {
		return template{}, fmt.Errorf("the text is longer than %d bytes", maxMessageBytes)
	}
	text = strings.TrimRight(text, "\n") // A YAML block ends with one.
	if !strings.Contains(text, "{{") {
		return template{literals: []string{text}}, nil
	}
	t := template{literals: placeholder.Split(text, -1)}
	for _, match := range placeholder.FindAllStringSubmatch(text, -1) {
		t.names = append(t.names, match[1])
	}
	for _, literal := range t.literals {
		if at := strings.Index(literal, "{{"); at >= 0 {
			return template{}, fmt.Errorf("%.30q is not a placeholder like %s", literal[at:], placeholderExample)
		}
	}
	return t, nil
}

// render fills the placeholders from pairs of names and values. The name "amount" fills {{.Amount}}.
func (t template) render(pairs []string) string {
	if len(t.names) == 0 {
		return t.literals[0]
	}
	var text strings.Builder
	for i, name := range t.names {
		text.WriteString(t.literals[i])
		text.WriteString(valueOf(name, pairs))
	}
	text.WriteString(t.literals[len(t.names)])
	return text.String()
}

func valueOf(name string, pairs []string) string {
	for i := 0; i+1 < len(pairs); i += 2 {
		if strings.EqualFold(pairs[i], name) {
			return pairs[i+1]
		}
	}
	return Missing + name + "⟧"
}
