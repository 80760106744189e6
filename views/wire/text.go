package wire

import (
	"encoding/json"

	"meterbook/billing"
	"meterbook/billing/book"
)

// text is a price book's text: always in English and Chinese, and in any other language that the book gives.
type text struct {
	_       struct{} `additionalProperties:"true"`
	English string   `json:"en"`
	Chinese string   `json:"zh"`
	source  book.Text
}

func newText(t book.Text) text {
	return text{English: t.In(billing.English), Chinese: t.In(billing.Chinese), source: t}
}

func (t text) MarshalJSON() ([]byte, error) {
	all := map[billing.Language]string{billing.English: t.English, billing.Chinese: t.Chinese}
	for _, language := range t.source.Languages() {
		all[language] = t.source.In(language)
	}
	return json.Marshal(all)
}
