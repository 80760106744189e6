package locale

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/goccy/go-yaml"
	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Limits on a file's structure, which YAML's aliases could otherwise multiply.
const (
	maxFileValues = 50_000
	maxFileDepth  = 10
)

// decoders has the formats that goi18n writes, by extension.
var decoders = map[string]i18n.UnmarshalFunc{".yaml": decodeYAML, ".yml": decodeYAML, ".toml": toml.Unmarshal, ".json": decodeJSON}

func decodeYAML(text []byte, into any) error {
	err := yaml.Unmarshal(text, into)
	if err == nil {
		return nil
	}
	return errors.New(yaml.FormatError(err, false, false) + yamlHint(text))
}

var unquotedPlaceholder = regexp.MustCompile(`(?m)^\s*[\w.]+: +\{\{`)

// yamlHint names the likely cause of a syntax error, where the parser's own words would not.
func yamlHint(text []byte) string {
	switch {
	case bytes.Contains(text, []byte("\n\t")):
		return "; indent with spaces, not tabs"
	case unquotedPlaceholder.Match(text):
		return "; put a text that starts with {{ in double quotes"
	case bytes.Contains(text, []byte(":\u00a0")):
		return "; replace the non-breaking space after a colon with a plain one"
	}
	return ""
}

func decodeJSON(text []byte, into any) error {
	err := json.Unmarshal(text, into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %w", lineAt(text, int(syntax.Offset)), err)
	}
	return err
}

func lineAt(text []byte, offset int) int { return 1 + bytes.Count(text[:offset], []byte("\n")) }

// parseFile reads a go-i18n message file. The messages are sorted by id, and empty ones are left out.
func parseFile(content []byte, extension string) ([]*i18n.Message, error) {
	text, err := toUTF8(content)
	if err != nil || len(bytes.TrimSpace(text)) == 0 {
		return nil, err
	}
	var entries map[string]any
	if err := decoders[extension](text, &entries); err != nil {
		return nil, err
	}
	var messages []*i18n.Message
	budget := maxFileValues
	for _, id := range slices.Sorted(maps.Keys(entries)) {
		if err := checkValue(id, entries[id], 1, &budget); err != nil {
			return nil, err
		}
		// One entry at a time, because go-i18n's errors do not name the id.
		found, err := i18n.ParseMessageBytes(text, func(_ []byte, into any) error {
			*into.(*any) = map[string]any{id: entries[id]}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("%.100s: %w", id, err)
		}
		messages = append(messages, found...)
	}
	slices.SortFunc(messages, func(a, b *i18n.Message) int { return strings.Compare(a.ID, b.ID) })
	for i := 1; i < len(messages); i++ {
		if messages[i].ID == messages[i-1].ID {
			return nil, fmt.Errorf("%.100s: the id appears twice", messages[i].ID)
		}
	}
	return slices.DeleteFunc(messages, func(m *i18n.Message) bool {
		return m.Zero+m.One+m.Two+m.Few+m.Many+m.Other == ""
	}), nil
}

// checkValue allows only texts and mappings of them. It spends one of budget on each.
func checkValue(id string, value any, depth int, budget *int) error {
	*budget--
	if *budget < 0 || depth > maxFileDepth {
		return fmt.Errorf("%.100s: a file can have at most %d values, nested %d deep", id, maxFileValues, maxFileDepth)
	}
	switch value := value.(type) {
	case nil, string:
		return nil
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			if strings.HasPrefix(key, "{") { // YAML reads an unquoted {{.Name}} as a mapping.
				return fmt.Errorf("%.100s: put the text in double quotes", id)
			}
			if err := checkValue(id+"."+key, value[key], depth+1, budget); err != nil {
				return err
			}
		}
		return nil
	}
	return fmt.Errorf("%.100s: expected a text in double quotes, or plural forms such as one and other", id)
}

// toUTF8 accepts what Windows editors save: a byte-order mark, UTF-16 that has one, and any line ends.
func toUTF8(content []byte) ([]byte, error) {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), content)
	if err != nil {
		return nil, fmt.Errorf("decoding the file: %w", err)
	}
	text = bytes.TrimLeft(text, "\uFEFF")
	text = []byte(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)))
	if at := bytes.IndexAny(text, "\x00\uFFFD"); at >= 0 {
		return nil, fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", lineAt(text, at))
	}
	return text, nil
}
