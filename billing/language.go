package billing

import (
	"slices"
	"strings"

	"golang.org/x/text/language"
)

// Language is the BCP 47 code of a language that pages and mail are written in, like de or pt-BR.
type Language string

// The built-in languages. An operator can add others.
const (
	English Language = "en"
	Chinese Language = "zh"
)

// ParseLanguage returns the standard spelling of a code: pt_br is pt-BR, and zh-CN is Chinese.
func ParseLanguage(code string) (Language, bool) {
	tag, err := language.Parse(code)
	if err != nil || len(tag.Extensions()) > 0 {
		return "", false
	}
	// Nearly any three letters name some language, so a misspelt word would pass for one.
	if index, _ := language.CompactIndex(tag); index == 0 {
		return "", false
	}
	switch tag.String() {
	case "zh-CN", "zh-Hans", "zh-Hans-CN":
		return Chinese, true
	}
	return Language(tag.String()), true
}

// Base returns the language without its script and region.
func (l Language) Base() Language {
	base, _, _ := strings.Cut(string(l), "-")
	return Language(base)
}

// CheckLanguage rejects a language that is not offered. With no list, the built-in ones are offered.
func CheckLanguage(l Language, offered []Language) error {
	if len(offered) == 0 {
		offered = []Language{English, Chinese}
	}
	if slices.Contains(offered, l) {
		return nil
	}
	codes := make([]string, len(offered))
	for i, code := range offered {
		codes[i] = string(code)
	}
	last := len(codes) - 1
	return Invalidf("language", "must be %s or %s", strings.Join(codes[:last], ", "), codes[last])
}
