package reference

import (
	"cmp"
	"encoding/json"
	"path"
	"slices"
)

// schema is a JSON Schema. The zero value admits anything.
type schema struct {
	Ref                  string `json:"$ref"`
	Type                 typeNames
	Format               string
	Description          string
	Properties           map[string]*schema
	Required             []string
	Items                *schema
	AdditionalProperties *schema
	OneOf, AnyOf         []*schema
	Enum, Examples       []json.RawMessage

	Default, Minimum, Maximum, MinLength, MaxLength, MinItems, MaxItems, Pattern json.RawMessage
}

// UnmarshalJSON also takes true and false, which additionalProperties can be.
func (s *schema) UnmarshalJSON(text []byte) error {
	if text[0] != '{' {
		return nil
	}
	type plain schema
	return json.Unmarshal(text, (*plain)(s))
}

// typeNames is a schema's type, which is written as one name or as a list.
type typeNames []string

func (t *typeNames) UnmarshalJSON(text []byte) error {
	if text[0] == '[' {
		return json.Unmarshal(text, (*[]string)(t))
	}
	*t = typeNames{""}
	return json.Unmarshal(text, &(*t)[0])
}

func (s *schema) is(typeName string) bool { return slices.Contains(s.Type, typeName) }

func (s *schema) alternatives() []*schema { return slices.Concat(s.OneOf, s.AnyOf) }

func (d *Document) resolve(s *schema) *schema {
	if s.Ref != "" {
		return d.schemas[path.Base(s.Ref)]
	}
	return s
}

// token is a piece of a type's notation. A shared schema's name has an anchor.
type token struct{ text, anchor string }

// notation writes a type like `Bill[]`, `string (date-time) | null` or `map<string, integer>`.
func (s *schema) notation() []token {
	if s.Ref != "" {
		name := path.Base(s.Ref)
		return []token{{name, schemaAnchor(name)}}
	}
	var choices [][]token
	for _, alternative := range s.alternatives() {
		choices = append(choices, alternative.notation())
	}
	for _, name := range s.Type {
		choices = append(choices, s.notationAs(name))
	}
	if len(choices) == 0 {
		return []token{{text: "any"}}
	}
	union := choices[0]
	for _, choice := range choices[1:] {
		union = slices.Concat(union, []token{{text: " | "}}, choice)
	}
	return union
}

func (s *schema) notationAs(typeName string) []token {
	switch values := s.AdditionalProperties; {
	case typeName == "array" && s.Items != nil:
		if len(s.Items.Type)+len(s.Items.alternatives()) > 1 {
			return slices.Concat([]token{{text: "("}}, s.Items.notation(), []token{{text: ")[]"}})
		}
		return append(s.Items.notation(), token{text: "[]"})
	case typeName == "object" && values != nil && (values.Ref != "" || len(values.Type) > 0):
		return slices.Concat([]token{{text: "map<string, "}}, values.notation(), []token{{text: ">"}})
	case typeName == "string" && s.Format != "":
		return []token{{text: "string (" + s.Format + ")"}}
	}
	return []token{{text: typeName}}
}

// values lists what the schema, or each of its items, can be, if it is an enumeration.
func (s *schema) values() []json.RawMessage {
	if s.Items != nil {
		return s.Items.Enum
	}
	return s.Enum
}

// limits lists the schema's default and bounds, like "maximum: 1000".
func (s *schema) limits() (limits []string) {
	keywords := map[string]json.RawMessage{
		"default": s.Default, "minimum": s.Minimum, "maximum": s.Maximum, "minLength": s.MinLength,
		"maxLength": s.MaxLength, "minItems": s.MinItems, "maxItems": s.MaxItems, "pattern": s.Pattern,
	}
	for _, keyword := range sortedKeys(keywords) {
		if value := keywords[keyword]; value != nil {
			limits = append(limits, keyword+": "+string(value))
		}
	}
	return limits
}

// field is a row of a table: a parameter, or a property of an object.
type field struct {
	name        string
	place       string // Of a parameter: path, query or header.
	required    bool
	description string
	schema      *schema
}

// propertyNames has the required properties first, in the order of their declaration.
func (s *schema) propertyNames() []string {
	optional := slices.DeleteFunc(sortedKeys(s.Properties), func(name string) bool {
		return slices.Contains(s.Required, name)
	})
	return slices.Concat(s.Required, optional)
}

// fields lists an object's properties. Those of a nested object that has no name of its own follow it, like next.plan.
func (s *schema) fields(prefix string) (fields []field) {
	for _, name := range s.propertyNames() {
		property := s.Properties[name]
		fields = append(fields, field{
			name: prefix + name, required: slices.Contains(s.Required, name),
			description: property.Description, schema: property,
		})
		fields = append(fields, property.fields(prefix+name+".")...)
		if property.Items != nil {
			fields = append(fields, property.Items.fields(prefix+name+"[].")...)
		}
	}
	return fields
}

func (o *operation) parameterFields() (fields []field) {
	for _, p := range o.Parameters {
		fields = append(fields, field{
			name: p.Name, place: p.In, required: p.Required,
			description: cmp.Or(p.Description, p.Schema.Description), schema: p.Schema,
		})
	}
	return fields
}
