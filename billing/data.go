package billing

import (
	"encoding/json"
	"slices"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// Limits on one event's data, or one resource's attributes.
const (
	MaxDataBytes  = 256 << 10
	maxDataFields = 200
)

// Data is the fields of an event or the attributes of a resource, as reported. The price book declares their types.
type Data map[string]Datum

// Datum is one reported value. Numbers keep their text, so none passes
// through a float.
type Datum struct {
	Text   string
	IsJSON bool // Text is a JSON number, boolean, array or object, not a string.
}

// ParseData reads and validates reported data, which must be a JSON object. A null, as the whole or as a field,
// counts as absent.
func ParseData(text string) (Data, error) {
	if len(text) > MaxDataBytes {
		return nil, Invalidf("data", "is larger than %d KiB", MaxDataBytes>>10)
	}
	if text == "" || text == "null" {
		return Data{}, nil
	}
	if !gjson.Valid(text) || !utf8.ValidString(text) {
		return nil, errNoObject
	}
	data, err := ReadData(text)
	if len(data) > maxDataFields {
		return nil, Invalidf("data", "has more than %d fields", maxDataFields)
	}
	return data, err
}

var errNoObject = Invalidf("data", "must be a JSON object in UTF-8")

// ReadData reads stored data that Data.JSON wrote. It applies no size limit, since escapes can make the stored text
// longer than what was reported.
func ReadData(text string) (Data, error) {
	data := Data{}
	if err := data.Load(text); err != nil {
		return nil, err
	}
	return data, nil
}

// Load is ReadData into a map that is used again. It replaces all the fields.
func (d Data) Load(text string) error {
	object := gjson.Parse(text)
	if !object.IsObject() {
		return errNoObject
	}
	clear(d)
	for key, value := range object.ForEach {
		if _, twice := d[key.Str]; twice {
			return Invalidf("data", "has the field %.60q twice", key.Str)
		}
		switch value.Type {
		case gjson.Null:
		case gjson.String:
			d[key.Str] = Datum{Text: value.Str}
		default:
			d[key.Str] = Datum{Text: value.Raw, IsJSON: true}
		}
	}
	return nil
}

// JSON writes the data as an object with sorted keys.
func (d Data) JSON() string {
	keys := make([]string, 0, 16) // Stays on the stack, as out does: this runs for every event.
	for key := range d {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	out := append(make([]byte, 0, 256), '{')
	for i, key := range keys {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(gjson.AppendJSONString(out, key), ':')
		if value := d[key]; value.IsJSON {
			out = append(out, value.Text...)
		} else {
			out = gjson.AppendJSONString(out, value.Text)
		}
	}
	return string(append(out, '}'))
}

// MarshalJSON writes the data as an object with sorted keys.
func (d Data) MarshalJSON() ([]byte, error) { return json.RawMessage(d.JSON()), nil }

// UnmarshalJSON reads and validates a JSON object, as ParseData does.
func (d *Data) UnmarshalJSON(text []byte) (err error) {
	*d, err = ParseData(string(text))
	return err
}
