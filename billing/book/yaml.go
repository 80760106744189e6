package book

import (
	"errors"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Limits on a book's shape. An alias counts each time that it is used.
const (
	maxDepth = 32
	maxNodes = 100_000
)

type shape int

const (
	empty shape = iota
	scalar
	list
	mapping
)

// node is YAML with its aliases resolved, and each scalar still as its text.
type node struct {
	shape        shape
	text         string
	quoted       bool
	keys, items  []*node
	line, column int
	size         int // In nodes, itself included.
}

var fileStart = &node{line: 1, column: 1}

func (r *reader) parse(source string) *node {
	tokens := lexer.Tokenize(source)
	if deep := firstTooDeep(tokens); deep != nil {
		r.fail(nodeAt(deep), "the book is nested more than %d levels deep", maxDepth)
		return nil
	}
	file, err := parser.Parse(tokens, 0)
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		r.fail(nodeAt(syntax.GetToken()), "this is not valid YAML: %s", syntax.GetMessage())
		return nil
	} else if err != nil {
		r.fail(fileStart, "this is not valid YAML: %v", err)
		return nil
	}
	return r.document(file)
}

func (r *reader) document(file *ast.File) *node {
	var root *node
	for _, doc := range file.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); doc.Body == nil || directive {
			continue
		}
		if root != nil {
			r.fail(nodeAt(doc.Body.GetToken()), "a file holds one book; move this one to its own file")
			break
		}
		root = (&converter{reader: r, anchors: map[string]*node{}}).convert(doc.Body, 0)
	}
	if root == nil || root.shape == empty {
		r.fail(fileStart, "the book is empty; `meterbook book show starter` prints one to start from")
	}
	return root
}

// firstTooDeep returns the first token that is nested too deeply, or nil, before the parser recurses into it.
func firstTooDeep(tokens token.Tokens) *token.Token {
	brackets, onLine, line := 0, 0, 0
	for _, t := range tokens {
		if t.Position.Line != line {
			onLine = 0
			line = t.Position.Line
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets--
		case token.SequenceEntryType, token.MappingKeyType:
			onLine++
		default:
		}
		if brackets+onLine > maxDepth {
			return t
		}
	}
	return nil
}

func nodeAt(t *token.Token) *node {
	if t == nil || t.Position == nil {
		return &node{line: 1, column: 1, size: 1}
	}
	return &node{line: t.Position.Line, column: t.Position.Column, size: 1}
}

type converter struct {
	*reader
	anchors map[string]*node
}

func (c *converter) convert(from ast.Node, depth int) *node {
	if from == nil {
		return nodeAt(nil)
	}
	n := nodeAt(from.GetToken())
	if depth > maxDepth {
		c.fail(n, "the book is nested more than %d levels deep", maxDepth)
		return n
	}
	switch from := from.(type) {
	case *ast.NullNode:
	case *ast.AnchorNode:
		n = c.convert(from.Value, depth+1)
		c.anchors[from.Name.GetToken().Value] = n
	case *ast.AliasNode:
		name := from.Value.GetToken().Value
		if target, ok := c.anchors[name]; ok {
			return target
		}
		c.fail(n, "there is no anchor &%s above this alias", name)
	case *ast.MappingNode:
		c.mapping(n, from.Values, depth)
	case *ast.MappingValueNode:
		c.mapping(n, []*ast.MappingValueNode{from}, depth)
	case *ast.SequenceNode:
		n.shape = list
		for _, item := range from.Values {
			c.add(n, c.convert(item, depth+1))
		}
	case *ast.LiteralNode:
		n.shape = scalar
		n.text = strings.TrimSpace(from.Value.Value)
		n.quoted = true
	case *ast.TagNode:
		c.fail(n, "%s is a YAML tag; put text that starts with ! in quotes", from.Start.Value)
	default:
		t := from.GetToken()
		n.shape = scalar
		n.text = t.Value
		n.quoted = t.Type == token.DoubleQuoteType || t.Type == token.SingleQuoteType
	}
	return n
}

func (c *converter) mapping(n *node, pairs []*ast.MappingValueNode, depth int) {
	n.shape = mapping
	var merged []*node
	given := map[string]bool{}
	put := func(key, value *node) {
		n.keys = append(n.keys, key)
		given[key.text] = true
		c.add(n, value)
	}
	for _, pair := range pairs {
		key := c.convert(pair.Key, depth+1)
		value := c.convert(pair.Value, depth+1)
		switch {
		case pair.Key.IsMergeKey() && value.shape == mapping:
			merged = append(merged, value)
		case pair.Key.IsMergeKey() || key.shape != scalar:
			c.fail(key, "a key must be a plain name")
		case given[key.text]:
			c.fail(key, "%q is given twice; remove one", key.text)
		default:
			put(key, value)
		}
	}
	for _, from := range merged {
		if len(c.problems) > 0 {
			break // Stop expanding a book that is already too large.
		}
		for i, key := range from.keys {
			if !given[key.text] {
				put(key, from.items[i])
			}
		}
	}
	if len(n.keys) > 0 {
		// The parser places a block at its first colon.
		n.line, n.column = n.keys[0].line, n.keys[0].column
	}
}

func (c *converter) add(parent, item *node) {
	parent.items = append(parent.items, item)
	if parent.size <= maxNodes {
		parent.size += item.size
		if parent.size > maxNodes && item.size <= maxNodes {
			c.fail(parent, "with its aliases expanded, the book has more than %d values", maxNodes)
		}
	}
}

func (n *node) get(key string) *node {
	for i, k := range n.keys {
		if k.text == key {
			return n.items[i]
		}
	}
	return nil
}
