package yamledit

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Set writes a value, and adds the keys that lead to it if they are missing.
func (d *Document) Set(path Path, v Value) error {
	s, err := d.setting(path, v)
	if err != nil {
		return err
	}
	return d.apply(s)
}

func (d *Document) setting(path Path, v Value) (splice, error) {
	parent, rest, err := d.descend(path)
	if err != nil {
		return splice{}, err
	}
	for _, name := range slices.Backward(rest[1:]) {
		v = Object(Pair{name, v})
	}
	s := splice{text: string(v), depth: len(path) - len(rest), writes: slot{parent, rest[0]}}
	i := parent.index(rest[0])
	if i < 0 {
		s.span, s.text = d.appending(parent, string(key(rest[0])+": "+v))
		if len(parent.entries) == 0 {
			s.writes.key = "" // A second key would need a comma.
		}
		return s, nil
	}
	s.depth++
	switch e := parent.entries[i]; {
	case e.value.shared:
		return s, ErrShared
	case e.value.isScalar || e.value.flow:
		s.span = e.value.span
	default:
		s.span = span{e.after, e.value.end}
		s.text = " " + s.text
	}
	return s, nil
}

// Add is like Set, but writes each missing key on a line of its own where the text around it is in block style. The
// first of them follows the last that exists of the keys in after, or else all its siblings.
func (d *Document) Add(path Path, v Value, after ...string) error {
	parent, rest, err := d.descend(path)
	if err != nil || parent.flow || parent.index(rest[0]) >= 0 {
		return d.Set(path, v)
	}
	previous := parent.entries[len(parent.entries)-1]
	for _, name := range after {
		if i := parent.index(name); i >= 0 {
			previous = parent.entries[i]
		}
	}
	var text strings.Builder
	if parent == d.root {
		text.WriteString("\n")
	}
	for level, name := range rest {
		fmt.Fprintf(&text, "\n%s%s%s:", d.indent(previous.key.start), strings.Repeat("  ", level), key(name))
	}
	at := d.lineEnd(previous.value.end)
	return d.replace(at, at, text.String()+" "+string(v))
}

// Append puts an item at the end of a list, and creates the list if it is missing.
func (d *Document) Append(path Path, v Value) error {
	if len(d.Keys(path)) == 0 {
		return d.Set(path, List(v))
	}
	list, _, err := d.existing(path.At(0))
	if err != nil {
		return err
	}
	if !list.flow {
		v = "- " + v
	}
	at, text := d.appending(list, string(v))
	return d.replace(at.start, at.end, text)
}

// Insert puts an item into a list, before the one at a path.
func (d *Document) Insert(path Path, v Value) error {
	parent, i, err := d.existing(path)
	if err != nil {
		return err
	}
	at := parent.entries[i].key.start
	if parent.flow {
		return d.replace(at, at, string(v)+", ")
	}
	return d.replace(at, at, "- "+string(v)+"\n"+d.indent(at))
}

// Rename changes the last key of a path.
func (d *Document) Rename(path Path, name string) error {
	parent, i, err := d.existing(path)
	if err != nil {
		return err
	}
	return d.replace(parent.entries[i].key.start, parent.entries[i].key.end, string(key(name)))
}

// Delete removes a key or an item, with the comment that ends its line.
func (d *Document) Delete(path Path) error {
	s, err := d.deleting(path)
	if err != nil {
		return err
	}
	return d.apply(s)
}

func (d *Document) deleting(path Path) (splice, error) {
	parent, i, err := d.existing(path)
	if err != nil {
		return splice{}, err
	}
	e := parent.entries[i]
	isLast := i == len(parent.entries)-1
	lineStart := d.lineStart(e.key.start)
	s := splice{writes: slot{parent, e.name}}
	switch {
	case e.value.holdsShared():
		return s, ErrShared
	case len(parent.entries) == 1 && parent.isList:
		return d.setting(path[:len(path)-1], "[]")
	case len(parent.entries) == 1 && len(path) > 1:
		return d.setting(path[:len(path)-1], "{}")
	case parent.flow && i > 0:
		s.span = span{parent.entries[i-1].value.end, e.value.end}
	case !isLast && (parent.flow || strings.TrimSpace(d.text[lineStart:e.key.start]) != ""):
		s.span = span{e.key.start, parent.entries[i+1].key.start}
	default:
		s.span = span{lineStart, min(d.lineEnd(e.value.end)+1, len(d.text))}
	}
	return s, nil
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

// appending returns where an entry goes at the end of a mapping or list, and its text with what separates it.
func (d *Document) appending(n *node, entry string) (span, string) {
	if len(n.entries) == 0 {
		return span{n.start + 1, n.start + 1}, entry
	}
	last := n.entries[len(n.entries)-1]
	if n.flow {
		return span{last.value.end, last.value.end}, ", " + entry
	}
	at := d.lineEnd(last.value.end)
	return span{at, at}, "\n" + d.indent(last.key.start) + entry
}

func (d *Document) lineStart(at int) int { return strings.LastIndexByte(d.text[:at], '\n') + 1 }

func (d *Document) lineEnd(at int) int {
	line, _, _ := strings.Cut(d.text[at:], "\n")
	return at + len(line)
}

func (d *Document) indent(at int) string {
	return strings.Repeat(" ", utf8.RuneCountInString(d.text[d.lineStart(at):at]))
}
