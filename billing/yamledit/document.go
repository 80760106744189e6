// Package yamledit changes values in YAML by splicing its text, so that the
// comments and layout around them stay as their author left them.
package yamledit

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// ErrShared refuses an edit that an anchor would carry to other places.
var ErrShared = errors.New("the value is shared through a YAML anchor")

// Path locates a value by its keys and list indexes.
type Path []string

// To returns the path extended by some keys.
func (p Path) To(steps ...string) Path { return slices.Concat(p, steps) }

// At returns the path of an item of the list at p.
func (p Path) At(i int) Path { return p.To(strconv.Itoa(i)) }

// Document is YAML text with the position of each value.
type Document struct {
	text string
	root *node
}

type span struct{ start, end int }

type node struct {
	span
	text         string
	entries      []entry
	isList, flow bool
	isScalar     bool
	target       *node // For an alias, the node that it refers to.
	shared       bool  // Some alias refers to this node.
}

// entry is a key with its value, or an item of a list.
type entry struct {
	name  string
	key   span // The dash, in a block list.
	after int  // The end of the colon or dash.
	value *node
	place place // Of the key, the dash or the item.
}

// place is a position as the lexer counts it.
type place struct{ line, column int }

func placeOf(t *token.Token) place { return place{t.Position.Line, t.Position.Column} }

// Parse reads a YAML document. The caller must have checked its size and depth.
func Parse(text string) (*Document, error) {
	tokens := lexer.Tokenize(text)
	b := builder{spans: locate(text, tokens), anchors: map[string]*node{}}
	file, err := parser.Parse(tokens, 0)
	if err != nil {
		return nil, fmt.Errorf("parsing the YAML for editing: %w", err)
	}
	for _, doc := range file.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); doc.Body != nil && !directive {
			return &Document{text: text, root: b.build(doc.Body, 0)}, nil
		}
	}
	return nil, errors.New("the document is empty")
}

func (d *Document) String() string { return d.text }

// Get returns the scalar at a path, or a list's scalars joined by commas. It returns "" if there is no such value.
func (d *Document) Get(path Path) string {
	n := d.find(path)
	if n == nil {
		return ""
	}
	if !n.isList {
		return n.text
	}
	var items []string
	for _, e := range n.entries {
		items = append(items, e.value.resolved().text)
	}
	return strings.Join(items, ", ")
}

// Keys returns the keys of the mapping at a path, in order.
func (d *Document) Keys(path Path) []string {
	if n := d.find(path); n != nil {
		return n.keys()
	}
	return nil
}

// Has reports whether there is a value at a path, even an empty one.
func (d *Document) Has(path Path) bool { return d.find(path) != nil }

func (d *Document) find(path Path) *node {
	n := d.root
	for i := 0; i < len(path) && n != nil; i++ {
		n = n.lookUp(path[i])
	}
	return n
}

// PathAt returns the path of the innermost entry at a line and column, as the YAML library reports them.
func (d *Document) PathAt(line, column int) (path Path) {
	isLater := func(e entry) bool { return e.place.line > line || e.place.line == line && e.place.column > column }
	for entries := d.root.entries; len(entries) > 0 && !isLater(entries[0]); {
		if next := slices.IndexFunc(entries, isLater); next >= 0 {
			entries = entries[:next]
		}
		e := entries[len(entries)-1]
		path = append(path, e.name)
		entries = e.value.entries
	}
	return path
}

// Line returns the line, from 1, on which the value at a path begins. For a missing value it returns the line of
// its nearest ancestor.
func (d *Document) Line(path Path) int {
	n := d.root
	for _, step := range path {
		if i := n.index(step); i >= 0 {
			n = n.entries[i].value
		} else {
			break
		}
	}
	return strings.Count(d.text[:n.start], "\n") + 1
}

const mergeKey = "<<"

func (n *node) resolved() *node {
	if n.target != nil {
		return n.target
	}
	return n
}

func (n *node) index(name string) int {
	return slices.IndexFunc(n.entries, func(e entry) bool { return e.name == name })
}

// lookUp returns the value of a key, following aliases and merges, or nil.
func (n *node) lookUp(name string) *node {
	if i := n.index(name); i >= 0 {
		return n.entries[i].value.resolved()
	}
	if i := n.index(mergeKey); i >= 0 {
		return n.entries[i].value.resolved().lookUp(name)
	}
	return nil
}

func (n *node) keys() (names []string) {
	seen := map[string]bool{}
	for _, e := range n.entries {
		more := []string{e.name}
		if e.name == mergeKey {
			more = e.value.resolved().keys()
		}
		for _, name := range more {
			if !seen[name] {
				seen[name] = true
				names = append(names, name)
			}
		}
	}
	return names
}

// locate finds each token in the text. The lexer's own columns drift after quotes and wide characters.
func locate(text string, tokens token.Tokens) map[*token.Token]span {
	spans := map[*token.Token]span{}
	at := 0
	for _, t := range tokens {
		start := len(text) - len(strings.TrimLeft(text[at:], " \t\n"))
		if t.Type == token.DoubleQuoteType || t.Type == token.SingleQuoteType {
			at = endOfQuote(text, start)
		} else {
			for word := range strings.FieldsSeq(t.Origin) {
				if i := strings.Index(text[at:], word); i >= 0 {
					at += i + len(word)
				}
			}
		}
		spans[t] = span{min(start, at), at}
	}
	return spans
}

func endOfQuote(text string, start int) int {
	for i := start + 1; i < len(text); i++ {
		switch quote := text[start]; {
		case quote == '"' && text[i] == '\\', quote == '\'' && strings.HasPrefix(text[i:], "''"):
			i++
		case text[i] == quote:
			return i + 1
		}
	}
	return len(text)
}
