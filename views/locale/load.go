package locale

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"

	"meterbook/billing"
)

// Limits on an operator's folder.
const (
	maxFiles     = 50
	maxFileBytes = 2 << 20
)

// Warning is a problem in a message file that does not prevent its use.
type Warning struct {
	File    string
	ID      string // Empty if it concerns the whole file.
	Problem string
}

func (w Warning) String() string {
	if w.ID == "" {
		return w.File + ": " + w.Problem
	}
	return fmt.Sprintf("%s: %.100s: %s", w.File, w.ID, w.Problem)
}

// Load lays the message files in a folder over the built-in ones. A file that cannot be read is an error.
// A bad message is only a warning, so that an upgrade which changes a message does not stop the server.
func Load(dir string) (*Catalog, []Warning, error) {
	var l loader
	files, err := l.findFiles(dir)
	if err != nil {
		return nil, nil, err
	}
	translations := map[billing.Language]*translation{}
	for _, code := range slices.Concat(builtInLanguages, slices.Sorted(maps.Keys(files))) {
		if translations[code] != nil {
			continue
		}
		base := builtIn().translations[code]
		if base == nil {
			base = translations[billing.English] // With the operator's rewording.
		}
		t, err := newTranslation(code, base.messages)
		if err == nil && files[code] != "" {
			err = l.overlay(t, files[code])
		}
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", files[code], err)
		}
		translations[code] = t
	}
	return newCatalog(translations), l.warnings, nil
}

type loader struct{ warnings []Warning }

func (l *loader) warn(file, id, format string, args ...any) {
	l.warnings = append(l.warnings, Warning{File: file, ID: id, Problem: fmt.Sprintf(format, args...)})
}

// findFiles returns the path of each language's file.
func (l *loader) findFiles(dir string) (map[billing.Language]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	files := map[billing.Language]string{}
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(dir, entry.Name())
		if entry.IsDir() || strings.HasPrefix(name, ".") {
			continue
		}
		if decoders[extensionOf(name)] == nil {
			if strings.HasPrefix(name, "active.") {
				l.warn(path, "", "ignored, because its name does not end in .yaml, .toml or .json")
			}
			continue
		}
		if strings.HasPrefix(name, "translate.") {
			l.warn(path, "", "ignored until goi18n merge has moved its messages into the active file")
			continue
		}
		stem := strings.TrimSuffix(name, filepath.Ext(name))
		code, ok := billing.ParseLanguage(stem[strings.LastIndex(stem, ".")+1:])
		if !ok {
			return nil, fmt.Errorf("%s: the name must have a language code, like active.de.yaml or active.pt-BR.yaml", path)
		}
		if files[code] != "" {
			return nil, fmt.Errorf("%s and %s are both for the language %s; keep one", files[code], path, code)
		}
		files[code] = path
	}
	if len(files) > maxFiles {
		return nil, fmt.Errorf("%s has more than %d message files", dir, maxFiles)
	}
	if len(files) == 0 {
		l.warn(dir, "", "there is no message file, such as active.de.yaml")
	}
	return files, nil
}

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// overlay replaces a language's messages with those in a file.
func (l *loader) overlay(t *translation, path string) error {
	content, err := readLimited(path)
	if err != nil {
		return err
	}
	messages, err := parseFile(content, extensionOf(path))
	if err != nil {
		return err
	}
	if len(messages) == 0 {
		l.warn(path, "", "the file has no messages")
	}
	forms := t.countForms()
	for _, m := range messages {
		if parsed := l.check(path, m, t, forms); parsed != nil {
			t.messages[m.ID] = parsed
		}
	}
	return nil
}

// check returns a message if it is usable, and warns of whatever is wrong with it.
func (l *loader) check(path string, m *i18n.Message, t *translation, forms map[pluralForm]bool) *message {
	english := builtIn().translations[billing.English].messages[m.ID]
	if english == nil {
		l.warn(path, m.ID, "ignored: unknown message id")
		return nil
	}
	parsed, err := parseMessage(m, t)
	if err != nil {
		l.warn(path, m.ID, "ignored: %v", err)
		return nil
	}
	used, allowed, expected := parsed.placeholders(), english.placeholders(), english.other.names
	if isLayout(m.ID) {
		allowed, expected = layoutPlaceholders, nil
	}
	for _, name := range used {
		if !slices.Contains(allowed, name) {
			l.warn(path, m.ID, "ignored: unknown placeholder {{.%.50s}}; the message has %s", name, listPlaceholders(allowed))
			return nil
		}
	}
	for _, name := range expected {
		if !slices.Contains(parsed.other.names, name) {
			l.warn(path, m.ID, "the placeholder {{.%s}} is left out", name)
		}
	}
	for _, form := range slices.Sorted(maps.Keys(forms)) {
		if _, found := parsed.forms[form]; !found && form != otherForm && len(english.forms) > 0 {
			l.warn(path, m.ID, "the plural form %q is missing, so %q is used", form, otherForm)
		}
	}
	return parsed
}

func listPlaceholders(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return "{{." + strings.Join(names, "}}, {{.") + "}}"
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	content, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if len(content) > maxFileBytes {
		return nil, fmt.Errorf("the file is larger than %d MiB", maxFileBytes>>20)
	}
	return content, err
}
