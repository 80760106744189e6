package api

import (
	"github.com/danielgtaylor/huma/v2"

	"meterbook/views/locale"
)

// languageEnum describes billing.Language, whose values depend on the installed translations.
type languageEnum struct{}

func (languageEnum) Schema(huma.Registry) *huma.Schema {
	schema := &huma.Schema{Type: huma.TypeString}
	for _, code := range locale.Languages() {
		schema.Enum = append(schema.Enum, string(code))
	}
	return schema
}
