package locale

import (
	"fmt"
	"maps"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"

	"meterbook/billing"
)

// translation is all that one language needs to render a page.
type translation struct {
	language billing.Language
	messages map[string]*message // Every id: what is not translated is English.
	plurals  *i18n.Localizer
	numbers  numberFormat
	unspaced bool // It puts no space between sentences, and has no capital letters.
}

// formNames is a message whose forms name themselves, because go-i18n does not export its plural rules.
var formNames = &i18n.Message{ID: "form", Zero: "zero", One: "one", Two: "two", Few: "few", Many: "many", Other: "other"}

// newTranslation starts a language with the messages that it falls back to.
func newTranslation(code billing.Language, fallback map[string]*message) (*translation, error) {
	tag := language.Make(string(code))
	bundle := i18n.NewBundle(tag)
	if err := bundle.AddMessages(tag, formNames); err != nil {
		return nil, fmt.Errorf("the language %s is not supported: %w", code, err)
	}
	t := &translation{
		language: code,
		messages: map[string]*message{},
		plurals:  i18n.NewLocalizer(bundle, string(code)),
		numbers:  numberFormatOf(code),
		unspaced: code.Base() == billing.Chinese || code.Base() == "ja",
	}
	maps.Copy(t.messages, fallback)
	return t, nil
}

func (t *translation) pluralForm(n int64) pluralForm {
	form, err := t.plurals.Localize(&i18n.LocalizeConfig{MessageID: formNames.ID, PluralCount: n})
	if err != nil {
		return otherForm
	}
	return pluralForm(form)
}

// countForms returns the plural forms that whole numbers take in the language.
func (t *translation) countForms() map[pluralForm]bool {
	forms := map[pluralForm]bool{}
	for n := range int64(120) { // The rules repeat every hundred, but for millions, where other reads well.
		forms[t.pluralForm(n)] = true
	}
	return forms
}

// own returns a message unless it is a fallback.
func (t *translation) own(id string) *message {
	if m := t.messages[id]; m != nil && m.owner.language == t.language {
		return m
	}
	return nil
}
