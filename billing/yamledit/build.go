package yamledit

import (
	"strconv"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"
)

type builder struct {
	spans   map[*token.Token]span
	anchors map[string]*node
}

// build converts a parsed node. If the value is left out, its span is empty and at the given offset.
func (b builder) build(from ast.Node, at int) *node {
	n := &node{span: span{at, at}}
	switch from := from.(type) {
	case nil:
	case *ast.AnchorNode:
		n = b.build(from.Value, b.spans[from.Name.GetToken()].end)
		b.anchors[from.Name.GetToken().Value] = n
	case *ast.AliasNode:
		n.span = span{b.spans[from.Start].start, b.spans[from.Value.GetToken()].end}
		n.target = b.anchors[from.Value.GetToken().Value]
		if n.target != nil {
			n.target.shared = true
		}
	case *ast.MappingNode:
		for _, pair := range from.Values {
			n.add(b.pair(pair))
		}
		b.bracket(n, from.IsFlowStyle, from.Start, from.End)
	case *ast.MappingValueNode:
		n.add(b.pair(from))
	case *ast.SequenceNode:
		n.isList = true
		for i := range from.Values {
			n.add(b.item(from, i))
		}
		b.bracket(n, from.IsFlowStyle, from.Start, from.End)
	case *ast.LiteralNode:
		n.span = span{b.spans[from.Start].start, b.spans[from.Value.Token].end}
		n.text = from.Value.Value
		n.isScalar = true
	default:
		if written, ok := b.spans[from.GetToken()]; ok {
			n.span, n.isScalar = written, true
		}
		if from.Type() != ast.NullType {
			n.text = from.GetToken().Value
		}
	}
	return n
}

func (b builder) pair(from *ast.MappingValueNode) entry {
	key := b.build(from.Key, 0)
	after := max(key.end, b.spans[from.Start].end)
	return entry{
		name: key.text, key: key.span, after: after, value: b.build(from.Value, after), place: placeOf(from.Key.GetToken()),
	}
}

func (b builder) item(from *ast.SequenceNode, i int) entry {
	e := entry{name: strconv.Itoa(i)}
	if from.IsFlowStyle {
		e.value = b.build(from.Values[i], 0)
		e.key = span{e.value.start, e.value.start}
		e.place = placeOf(from.Values[i].GetToken())
	} else {
		e.key = b.spans[from.Entries[i].Start]
		e.value = b.build(from.Values[i], e.key.end)
		e.place = placeOf(from.Entries[i].Start)
	}
	e.after = e.key.end
	return e
}

func (b builder) bracket(n *node, flow bool, opening, closing *token.Token) {
	n.flow = flow
	if flow {
		n.span = span{b.spans[opening].start, b.spans[closing].end}
	}
}

func (n *node) add(e entry) {
	if len(n.entries) == 0 {
		n.start = e.key.start
	}
	n.entries = append(n.entries, e)
	n.end = e.value.end
}
