package yamledit

import (
	"errors"
	"strings"
	"testing"

	"meterbook/billing/book"
)

func TestEditsKeepWhatIsAroundThem(t *testing.T) {
	set := func(path string, v Value) func(*Document) error {
		return func(d *Document) error { return d.Set(strings.Split(path, "."), v) }
	}
	remove := func(path string) func(*Document) error {
		return func(d *Document) error { return d.Delete(strings.Split(path, ".")) }
	}
	insert := func(d *Document) error { return d.Insert(Path{"a"}.At(1), "9") }
	add := func(d *Document) error { return d.Add(Path{"n1", "no"}, Text("1.10"), "a") }
	push := func(d *Document) error { return d.Append(Path{"a"}, "9") }
	const shared = ""
	for _, c := range []struct {
		before string
		edit   func(*Document) error
		after  string
	}{
		{"# top\na:   1   # one\n\nb: 2\n", set("a", "0.50"), "# top\na:   0.50   # one\n\nb: 2\n"},
		{`a: {n: "新\"加\u5761", m: 'it''s', p: 1} # c`, set("a.p", "2"), `a: {n: "新\"加\u5761", m: 'it''s', p: 2} # c`},
		{"t: |\n  p: 1\n  more\np: 1\n", set("p", "2"), "t: |\n  p: 1\n  more\np: 2\n"},
		{"a:\n  t: >\n    long\nb: 1\n", set("a.p", "2"), "a:\n  t: >\n    long\n  p: 2\nb: 1\n"},
		{"a:\n    b: 1 # one\n\n# next\nc: 2", set("a.d.e", "3"), "a:\n    b: 1 # one\n    d: {e: 3}\n\n# next\nc: 2"},
		{"a: {b: 1}\n", set("a.c", "true"), "a: {b: 1, c: true}\n"},
		{"a: {}\n", set("a.c", "true"), "a: {c: true}\n"},
		{"a: # none\nb: 1\n", set("a.c", "true"), "a: {c: true} # none\nb: 1\n"},
		{"a:\n  - 1\n  - 2\nb: 1\n", set("a", List("3", "-4")), "a: [3, -4]\nb: 1\n"},
		{"a: 1\n", set("a", Scalar("x\nb: {2} # no")), "a: \"x\\nb: {2} # no\"\n"},
		{"a:\n- 1\n- 2 # two\n", insert, "a:\n- 1\n- 9\n- 2 # two\n"},
		{"a: 1 # one\n\n# next\nb: 2\n", add, "a: 1 # one\n\nn1:\n  \"no\": \"1.10\"\n\n# next\nb: 2\n"},
		{"{a: 1}", add, `{a: 1, n1: {"no": "1.10"}}`},
		{"a:\n- 1 # one\nb: 2\n", push, "a:\n- 1 # one\n- 9\nb: 2\n"},
		{"a: [1]\n", push, "a: [1, 9]\n"},
		{"b: 1\n", push, "b: 1\na: [9]\n"},
		{"b: &x [1]\na: *x\n", push, shared},
		{"a: [1, 2]\n", insert, "a: [1, 9, 2]\n"},
		{"a: {b: 1, c: 2}\n", remove("a.b"), "a: {c: 2}\n"},
		{"a: {b: 1, c: 2}\n", remove("a.c"), "a: {b: 1}\n"},
		{"a:\n  - b: 1\n    c: 2\n", remove("a.0.b"), "a:\n  - c: 2\n"},
		{"a:\n  - b: 1\n    c: 2 # gone\n  # stays\n  - 3\n", remove("a.0"), "a:\n  # stays\n  - 3\n"},
		{"a:\n  - 1\nb: 2\n", remove("a.0"), "a: []\nb: 2\n"},
		{"a: &x 1\nb: *x\n", set("b", "2"), "a: &x 1\nb: 2\n"},
		{"a: &x {p: 1}\nb:\n  <<: *x\n", set("b.p", "2"), "a: &x {p: 1}\nb:\n  <<: *x\n  p: 2\n"},
		{"a: &x 1\nb: *x\n", set("a", "2"), shared},
		{"a: &x {p: 1}\nb: *x\n", set("b.p", "2"), shared},
		{"a: &x {p: 1}\nb:\n  <<: *x\n", remove("b.p"), shared},
		{"a: {p: &x 1}\nb: *x\n", remove("a"), shared},
	} {
		d, err := Parse(c.before)
		if err == nil {
			err = c.edit(d)
		}
		if c.after == shared && (!errors.Is(err, ErrShared) || d.String() != c.before) || c.after != shared && (err != nil || d.String() != c.after) {
			t.Errorf("%q became %q (%v), want %q", c.before, d, err, c.after)
		}
	}
}

func TestEveryPlainValueOfTheSamplesIsFoundWhereItStands(t *testing.T) {
	for _, name := range book.SampleNames() {
		b, err := book.Sample(name)
		if err != nil {
			t.Fatal(err)
		}
		d, err := Parse(b.Source)
		if err != nil {
			t.Fatal(err)
		}
		seen := 0
		var walk func(*node)
		walk = func(n *node) {
			if n.isScalar && plain.MatchString(n.text) {
				seen++
				if strings.Trim(b.Source[n.start:n.end], `"'`) != n.text {
					t.Errorf("%s: %q is placed at %q", name, n.text, b.Source[n.start:n.end])
				}
			}
			for _, e := range n.entries {
				walk(e.value)
			}
		}
		walk(d.root)
		if seen < 40 {
			t.Errorf("%s: only %d values", name, seen)
		}
	}
}

func TestManyEditsAtOnce(t *testing.T) {
	edit := func(path string, v Value) Edit { return Edit{strings.Split(path, "."), v} }
	for _, c := range []struct {
		before string
		edits  []Edit
		after  string
	}{
		{"a: {}\n", []Edit{edit("a.b", "1"), edit("a.c", "2"), edit("a.d", "3")}, "a: {b: 1, c: 2, d: 3}\n"},
		{"a: 1\n", []Edit{edit("b.c", "1"), edit("b.d", "2")}, "a: 1\nb: {c: 1, d: 2}\n"},
		{"a:\n  b:\n    c: 1 # c\n", []Edit{edit("a.x", "2"), edit("a.b.y", "3")}, "a:\n  b:\n    c: 1 # c\n    \"y\": 3\n  x: 2\n"},
		{"a: {b: 1, c: 2, d: 3}\n", []Edit{edit("a.b", ""), edit("a.c", ""), edit("a.d", ""), edit("a.e", "4")}, "a: {e: 4}\n"},
		{"a:\n  b: 1\n  # kept\n  c: 2\n", []Edit{edit("a.c", ""), edit("a.b", ""), edit("a.12", "4")}, "a:\n  # kept\n  12: 4\n"},
	} {
		d, err := Parse(c.before)
		if err == nil {
			_, err = d.EditAll(c.edits)
		}
		if err != nil || d.String() != c.after {
			t.Errorf("%q became %q (%v), want %q", c.before, d, err, c.after)
		}
	}
}
