package yamledit

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Value is one line of YAML that is valid in both block and flow style.
type Value string

var plain = regexp.MustCompile(`^-?[\pL\pN_]([\pL\pN_./ +-]*[\pL\pN_])?$`)

// Scalar returns a text as a YAML value, in quotes if it needs them.
func Scalar(text string) Value {
	if plain.MatchString(text) && !strings.EqualFold(text, "null") {
		return Value(text)
	}
	return Value(strconv.Quote(text))
}

// List returns a YAML list in brackets.
func List(items ...Value) Value {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(item)
	}
	return Value("[" + strings.Join(texts, ", ") + "]")
}

// Mapping returns a YAML mapping in braces, from alternating keys and scalars. Keys with an empty value are left
// out.
func Mapping(pairs ...string) Value {
	var texts []string
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			texts = append(texts, string(Scalar(pair[0])+": "+Scalar(pair[1])))
		}
	}
	return Value("{" + strings.Join(texts, ", ") + "}")
}

// Set writes a value, and adds the keys that lead to it if they are missing.
func (d *Document) Set(path Path, v Value) error {
	parent, rest, err := d.descend(path)
	if err != nil {
		return err
	}
	for _, key := range slices.Backward(rest[1:]) {
		v = "{" + Scalar(key) + ": " + v + "}"
	}
	i := parent.index(rest[0])
	if i < 0 {
		return d.add(parent, string(Scalar(rest[0])+": "+v))
	}
	switch e := parent.entries[i]; {
	case e.value.shared:
		return ErrShared
	case e.value.isScalar || e.value.flow:
		return d.splice(e.value.start, e.value.end, string(v))
	default:
		return d.splice(e.after, e.value.end, " "+string(v))
	}
}

// Insert puts an item into a list, before the one at a path.
func (d *Document) Insert(path Path, v Value) error {
	parent, i, err := d.existing(path)
	if err != nil {
		return err
	}
	at := parent.entries[i].key.start
	if parent.flow {
		return d.splice(at, at, string(v)+", ")
	}
	return d.splice(at, at, "- "+string(v)+"\n"+d.indent(at))
}

// Rename changes the last key of a path.
func (d *Document) Rename(path Path, name string) error {
	parent, i, err := d.existing(path)
	if err != nil {
		return err
	}
	return d.splice(parent.entries[i].key.start, parent.entries[i].key.end, string(Scalar(name)))
}

// Delete removes a key or an item, with the comment that ends its line.
func (d *Document) Delete(path Path) error {
	parent, i, err := d.existing(path)
	if err != nil {
		return err
	}
	e := parent.entries[i]
	isLast := i == len(parent.entries)-1
	lineStart := d.lineStart(e.key.start)
	switch {
	case e.value.holdsShared():
		return ErrShared
	case len(parent.entries) == 1 && parent.isList:
		return d.Set(path[:len(path)-1], "[]")
	case len(parent.entries) == 1 && len(path) > 1:
		return d.Set(path[:len(path)-1], "{}")
	case parent.flow && i > 0:
		return d.splice(parent.entries[i-1].value.end, e.value.end, "")
	case !isLast && (parent.flow || strings.TrimSpace(d.text[lineStart:e.key.start]) != ""):
		return d.splice(e.key.start, parent.entries[i+1].key.start, "")
	}
	return d.splice(lineStart, min(d.lineEnd(e.value.end)+1, len(d.text)), "")
}

// descend follows a path as far as its collections exist. It returns the last one, and the remaining steps, of
// which there is at least one.
func (d *Document) descend(path Path) (*node, Path, error) {
	n := d.root
	for ; len(path) > 1; path = path[1:] {
		i := n.index(path[0])
		if i < 0 && n.lookUp(path[0]) != nil {
			return nil, nil, ErrShared
		} else if i < 0 {
			break
		}
		next := n.entries[i].value
		if next.shared || next.target != nil {
			return nil, nil, ErrShared
		} else if !next.flow && len(next.entries) == 0 {
			break
		}
		n = next
	}
	return n, path, nil
}

func (d *Document) existing(path Path) (*node, int, error) {
	parent, rest, err := d.descend(path)
	switch {
	case err != nil:
		return nil, 0, err
	case len(rest) == 1 && parent.index(rest[0]) >= 0:
		return parent, parent.index(rest[0]), nil
	case len(rest) == 1 && parent.lookUp(rest[0]) != nil:
		return nil, 0, ErrShared
	}
	return nil, 0, fmt.Errorf("there is no %s", strings.Join(path, "."))
}

func (n *node) holdsShared() bool {
	return n.shared || slices.ContainsFunc(n.entries, func(e entry) bool { return e.value.holdsShared() })
}

func (d *Document) add(mapping *node, pair string) error {
	if len(mapping.entries) == 0 {
		return d.splice(mapping.start+1, mapping.start+1, pair)
	}
	last := mapping.entries[len(mapping.entries)-1]
	if mapping.flow {
		return d.splice(last.value.end, last.value.end, ", "+pair)
	}
	at := d.lineEnd(last.value.end)
	return d.splice(at, at, "\n"+d.indent(last.key.start)+pair)
}

func (d *Document) lineStart(at int) int { return strings.LastIndexByte(d.text[:at], '\n') + 1 }

func (d *Document) lineEnd(at int) int {
	line, _, _ := strings.Cut(d.text[at:], "\n")
	return at + len(line)
}

func (d *Document) indent(at int) string {
	return strings.Repeat(" ", utf8.RuneCountInString(d.text[d.lineStart(at):at]))
}

// splice replaces a range of the text. If the result is not valid YAML, it fails and leaves the document unchanged.
func (d *Document) splice(start, end int, text string) error {
	edited, err := Parse(d.text[:start] + text + d.text[end:])
	if err == nil {
		*d = *edited
	}
	return err
}
