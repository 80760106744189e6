package reference

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

const jsonType = "application/json"

// curl writes a short request for an operation. What the reader must fill in is in capitals.
func (d *Document) curl(o *operation, baseURL string) string {
	path := o.path
	var query, options []string
	if len(o.scopes()) > 0 {
		options = append(options, `-H "Authorization: Bearer $KEY"`)
	}
	for _, p := range o.Parameters {
		switch value := placeholder(p.Name); {
		case p.In == "path":
			path = strings.Replace(path, "{"+p.Name+"}", value, 1)
		case p.In == "query" && p.Required:
			query = append(query, p.Name+"="+value)
		case p.In == "header" && (p.Required || p.Name == "Idempotency-Key"):
			options = append(options, "-H "+shellQuote(p.Name+": "+value))
		}
	}
	if len(query) > 0 {
		path += "?" + strings.Join(query, "&")
	}
	command := "curl "
	if o.method != "GET" {
		command += "-X " + o.method + " "
	}
	options = append(options, d.bodyOptions(o.RequestBody)...)
	if _, isJSON := o.Responses["200"].Content[jsonType]; !isJSON {
		options = append(options, "-o FILE")
	}
	return strings.Join(append([]string{command + shellQuote(baseURL+path)}, options...), " \\\n  ")
}

func (d *Document) bodyOptions(b body) []string {
	if content, isJSON := b.Content[jsonType]; isJSON {
		return []string{"-H 'Content-Type: " + jsonType + "'", "-d " + shellQuote(d.example(content.Schema, "body"))}
	}
	if mediaTypes := sortedKeys(b.Content); len(mediaTypes) > 0 {
		return []string{"-H 'Content-Type: " + mediaTypes[0] + "'", "--data-binary @FILE"}
	}
	return nil
}

// example writes JSON that fits a schema. The name is that of the field which holds it.
func (d *Document) example(s *schema, name string) string {
	s = d.resolve(s)
	given := slices.Concat(s.Examples, s.Enum, []json.RawMessage{s.Minimum})[0]
	switch {
	case given != nil:
		return string(given)
	case len(s.alternatives()) > 0:
		return d.example(s.alternatives()[0], name)
	case s.is("object"):
		return d.exampleObject(s)
	case s.is("array"):
		return "[" + d.example(s.Items, name) + "]"
	case s.is("boolean"):
		return "true"
	case s.is("string") && s.is("number"): // An amount or a quantity.
		return `"10"`
	case s.is("integer") || s.is("number"):
		return "1"
	case s.Format == "date-time":
		return `"2030-01-01T00:00:00Z"`
	}
	return strconv.Quote(placeholder(name))
}

// exampleObject has the first property, the required ones, and those for which the document gives an example.
func (d *Document) exampleObject(s *schema) string {
	var pairs []string
	for i, name := range s.propertyNames() {
		if i == 0 || slices.Contains(s.Required, name) || len(s.Properties[name].Examples) > 0 {
			pairs = append(pairs, strconv.Quote(name)+": "+d.example(s.Properties[name], name))
		}
	}
	return "{" + strings.Join(pairs, ", ") + "}"
}

func placeholder(name string) string { return strings.ToUpper(strings.ReplaceAll(name, "-", "_")) }

func shellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
