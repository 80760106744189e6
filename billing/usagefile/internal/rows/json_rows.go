package rows

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"meterbook/billing"
)

// Flatten turns a JSON object into a row, with a column for each path like request.host or tags.0.
func Flatten(o Object) Record {
	r := Record{Position: o.Position, Percent: o.Percent, Err: o.Err, Keys: []string{}}
	if r.Err == nil {
		r.Err = CheckObject(o.Text)
	}
	if r.Err == nil {
		r.flatten("", gjson.Parse(o.Text))
	}
	if len(r.Keys) > MaxColumns {
		r.Keys, r.Cells = []string{}, nil
		r.Err = Refusef("the event has more than %d values, or keys that are too long", MaxColumns)
	}
	return r
}

// maxPathBytes keeps a long key from being copied into the path of each value below it.
const maxPathBytes = 1000

func (r *Record) flatten(prefix string, parent gjson.Result) {
	index := 0
	for key, value := range parent.ForEach {
		path := prefix + key.Str
		if parent.IsArray() {
			path += strconv.Itoa(index)
			index++
		}
		cell := Cell{Text: value.Raw}
		switch {
		case len(r.Keys) > MaxColumns || len(path) > maxPathBytes:
			r.Keys = make([]string, MaxColumns+1)
			return
		case value.Type == gjson.JSON:
			r.flatten(path+".", value)
			continue
		case value.Type == gjson.Null:
			cell = Cell{}
		case value.Type == gjson.Number:
			cell.Kind = Numeric
		case value.Type == gjson.String:
			cell = textCell(value.Str)
		}
		r.Keys = append(r.Keys, path)
		r.Cells = append(r.Cells, cell)
	}
}

// jsonSheets returns the file's own objects, and then each array of objects within the first, as an API's answer has.
func (t textFile) jsonSheets() []Sheet {
	all := []Sheet{{IsJSON: true, Records: func(*Notes) Records {
		return func(yield func(Record, error) bool) {
			for o, err := range t.objects() {
				if !yield(Flatten(o), err) {
					return
				}
			}
		}
	}}}
	for _, path := range t.arrays() {
		all = append(all, Sheet{
			Name: path, IsJSON: true, Records: func(notes *Notes) Records { return t.items(path, notes) },
		})
	}
	return all
}

// HasArrays reports whether a JSON file's first object holds an array of objects.
func (f *File) HasArrays() bool { return len(f.text.arrays()) > 0 }

// arrays returns the paths of the arrays of objects that begin within the start of the first object.
func (t textFile) arrays() (paths []string) {
	var search func(prefix string, parent gjson.Result, depth int)
	search = func(prefix string, parent gjson.Result, depth int) {
		for key, value := range parent.ForEach {
			switch path := prefix + key.Str; {
			case len(paths) == maxSheets || depth == MaxNesting:
				return
			case value.IsObject():
				search(path+".", value, depth+1)
			case value.IsArray() && strings.HasPrefix(strings.TrimSpace(value.Raw[1:]), "{"):
				paths = append(paths, path)
			}
		}
	}
	start, _ := io.ReadAll(io.LimitReader(t.open(), maxLineBytes)) // Reading the rows meets any error again.
	if text := strings.TrimLeft(string(start), byteOrderMark+" \t\r\n"); strings.HasPrefix(text, "{") {
		search("", gjson.Parse(text), 0)
	}
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

// arrayReader streams the items of the array at one path, in each of a file's objects.
type arrayReader struct {
	*json.Decoder
	text   textFile
	in     textReader
	source *limitedReader
	path   string
	notes  *Notes
	count  int32
	yield  func(Record, error) bool
}

var errStopped = errors.New("the caller wants no more rows")

func (t textFile) items(path string, notes *Notes) Records {
	return func(yield func(Record, error) bool) {
		a := arrayReader{text: t, in: t.open(), path: path, notes: notes, yield: yield}
		a.source = &limitedReader{Reader: withoutMark(a.in)}
		a.Decoder = json.NewDecoder(a.source)
		var err error
		for err == nil && a.More() {
			err = a.value("", 0)
		}
		if err == nil { // More hides an error in reading, and a stray bracket.
			if _, err = a.Token(); errors.Is(err, io.EOF) {
				return
			}
		}
		switch {
		case errors.Is(err, errStopped):
		case billing.CodeOf(err) != "":
			yield(Record{}, err)
		default:
			yield(Record{}, Refusef("the JSON is damaged or cut off after item %d of %.60q: %v", a.count, path, err))
		}
	}
}

// value reads the value at a path: the items of the array, an object that may lead to it, or anything else.
func (a *arrayReader) value(path string, depth int) error {
	a.source.sinceToken = 0
	token, err := a.Token()
	open, isNested := token.(json.Delim)
	isWanted := open == '[' && path == a.path
	if !isWanted && open != '{' && token != nil {
		a.notes.Add(UnreadColumns, "", strings.TrimSuffix(path, "."))
	}
	switch {
	case err != nil || !isNested:
		return err
	case depth == MaxNesting || len(path) > maxPathBytes:
		return Refusef("the JSON is nested more than %d deep, or has a key that is too long", MaxNesting)
	}
	for err == nil && a.More() {
		if open == '[' {
			err = a.item(isWanted)
		} else if token, err = a.Token(); err == nil {
			key, _ := token.(string)
			err = a.value(strings.TrimPrefix(path+"."+key, "."), depth+1)
		}
	}
	if err == nil {
		_, err = a.Token()
	}
	return err
}

func (a *arrayReader) item(isWanted bool) error {
	var item json.RawMessage
	a.source.sinceToken = 0
	if err := a.Decode(&item); err != nil || !isWanted {
		return err
	}
	a.count++
	o := Object{Text: string(item), Position: Position{Line: a.count, item: inArray}, Percent: a.in.percent(0)}
	o.Err = a.text.check(o.Text)
	if !a.yield(Flatten(o), nil) {
		return errStopped
	}
	return nil
}
