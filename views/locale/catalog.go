package locale

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"

	"meterbook/billing"
)

//go:embed messages/active.*.yaml
var builtInFiles embed.FS

var builtInLanguages = []billing.Language{billing.English, billing.Chinese}

// BuiltInFile returns the message file of English or Chinese.
func BuiltInFile(code billing.Language) ([]byte, error) {
	if err := billing.CheckLanguage(code, builtInLanguages); err != nil {
		return nil, err
	}
	return builtInFiles.ReadFile("messages/active." + string(code) + ".yaml")
}

// Catalog holds the messages of every language. It never changes once it is loaded.
type Catalog struct {
	languages    []billing.Language // The built-in ones first.
	translations map[billing.Language]*translation
	matcher      language.Matcher
	matches      []billing.Language // The language for each of the matcher's tags.
}

var builtIn = sync.OnceValue(func() *Catalog {
	c, err := loadBuiltIn()
	if err != nil {
		panic(err) // The files are embedded, and every test reads them.
	}
	return c
})

func loadBuiltIn() (*Catalog, error) {
	translations := map[billing.Language]*translation{}
	for _, code := range builtInLanguages {
		content, err := BuiltInFile(code)
		if err != nil {
			return nil, err
		}
		messages, err := parseInPieces(content)
		if err != nil {
			return nil, fmt.Errorf("reading the built-in messages of %s: %w", code, err)
		}
		t, err := newTranslation(code, nil)
		if err != nil {
			return nil, err
		}
		if english := translations[billing.English]; english != nil {
			maps.Copy(t.messages, english.messages)
		}
		for _, m := range messages {
			if t.messages[m.ID], err = parseMessage(m, t); err != nil {
				return nil, fmt.Errorf("reading the built-in message %s of %s: %w", m.ID, code, err)
			}
		}
		translations[code] = t
	}
	return newCatalog(translations), nil
}

// parseInPieces reads a built-in file, in which each message starts a line. The YAML parser's time and memory grow with
// the square of a mapping's keys, so the whole at once would take a tenth of a second and 60 MB at every start.
func parseInPieces(content []byte) (all []*i18n.Message, err error) {
	const pieceBytes = 4 << 10
	var piece []byte
	parsePiece := func() {
		messages, failure := parseFile(piece, ".yaml")
		all, err = append(all, messages...), cmp.Or(err, failure)
		piece = nil
	}
	for line := range bytes.Lines(content) {
		if len(piece) >= pieceBytes && line[0] != ' ' {
			parsePiece()
		}
		piece = append(piece, line...)
	}
	parsePiece()
	return all, err
}

func newCatalog(translations map[billing.Language]*translation) *Catalog {
	c := &Catalog{translations: translations, languages: slices.Clone(builtInLanguages)}
	for _, code := range slices.Sorted(maps.Keys(translations)) {
		if !slices.Contains(c.languages, code) {
			c.languages = append(c.languages, code)
		}
	}
	var tags []language.Tag
	hasTraditional := false
	for _, code := range c.languages {
		tag := language.Make(string(code))
		script, _ := tag.Script()
		hasTraditional = hasTraditional || script.String() == "Hant"
		tags = append(tags, tag)
	}
	c.matches = slices.Clone(c.languages)
	if !hasTraditional { // Its readers are better served by Simplified Chinese than by English.
		tags = append(tags, language.TraditionalChinese)
		c.matches = append(c.matches, billing.Chinese)
	}
	c.matcher = language.NewMatcher(tags)
	return c
}

// Languages lists the catalog's languages, English first.
func (c *Catalog) Languages() []billing.Language { return slices.Clone(c.languages) }

// Translated counts the messages that a language has of its own, and all that there are.
func (c *Catalog) Translated(code billing.Language) (own, all int) {
	t := c.translation(code)
	for id := range t.messages {
		if t.own(id) != nil {
			own++
		}
	}
	return own, len(t.messages)
}

// translation falls back to English, because a stored language outlives the file that added it.
func (c *Catalog) translation(code billing.Language) *translation {
	if t := c.translations[code]; t != nil {
		return t
	}
	return c.translations[billing.English]
}

// installed belongs to the process, like the time zone database, so that a Locale stays a plain value.
var installed atomic.Pointer[Catalog]

// Install makes every Locale use a catalog; nil restores the built-in one. Call it before serving.
func Install(c *Catalog) { installed.Store(c) }

func current() *Catalog {
	if c := installed.Load(); c != nil {
		return c
	}
	return builtIn()
}

// Languages lists the installed languages, English first.
func Languages() []billing.Language { return current().Languages() }

// Has reports whether a language is installed.
func Has(code billing.Language) bool { return current().translations[code] != nil }

// Accepted returns the best installed language for an Accept-Language header.
func Accepted(header string) billing.Language {
	c := current()
	_, index := language.MatchStrings(c.matcher, header)
	return c.matches[index]
}

// LanguageName returns what a language calls itself, or its code if its file does not say.
func LanguageName(code billing.Language) string {
	const id = "language.name"
	name := Locale{Language: code}.T(id)
	if code != billing.English && name == (Locale{Language: billing.English}).T(id) {
		return string(code)
	}
	return name
}

// Tag returns a language's value for HTML's lang attribute.
func Tag(code billing.Language) string {
	if code == billing.Chinese {
		return "zh-Hans" // The script chooses the font.
	}
	return string(code)
}
