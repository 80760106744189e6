package locale

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"meterbook/billing"
)

func englishMessages() map[string]*message { return builtIn().translations[billing.English].messages }

func TestEveryMessageHasChineseWithTheSamePlaceholders(t *testing.T) {
	chinese := builtIn().translations[billing.Chinese]
	for id := range chinese.messages {
		en, zh := englishMessages()[id], chinese.own(id)
		switch {
		case en == nil || zh == nil:
			t.Errorf("%s is in only one language", id)
		case !isLayout(id) && !slices.Equal(en.placeholders(), zh.placeholders()):
			t.Errorf("%s has %v in English and %v in Chinese", id, en.placeholders(), zh.placeholders())
		}
	}
}

// sources visits the hand-written source below some folders of the module.
func sources(t *testing.T, visit func(path, text string), roots ...string) {
	t.Helper()
	module := os.DirFS("../..")
	for _, root := range roots {
		err := fs.WalkDir(module, root, func(path string, _ fs.DirEntry, err error) error {
			isSource := filepath.Ext(path) == ".go" || filepath.Ext(path) == ".templ"
			if err != nil || !isSource || strings.HasSuffix(path, "_test.go") || strings.HasSuffix(path, "_templ.go") {
				return err
			}
			text, err := fs.ReadFile(module, path)
			visit(path, string(text))
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestEveryMessageThatIsUsedExistsAndIsFilledIn(t *testing.T) {
	calls := 0
	call := regexp.MustCompile(`\.([TN])\("([\w.]+)"([,)])`)
	sources(t, func(path, text string) {
		for _, at := range call.FindAllStringSubmatchIndex(text, -1) {
			calls++
			id, rest := text[at[4]:at[5]], text[at[1]:min(at[1]+600, len(text))]
			m := englishMessages()[id]
			if m == nil {
				t.Errorf("%s: %s is not in the catalog", path, id)
				continue
			}
			for _, name := range m.placeholders() {
				counted := name == "N" && text[at[2]] == 'N'
				given := strings.Contains(rest, `"`+strings.ToLower(name)+`"`) || strings.Contains(rest, "...)")
				if !counted && (text[at[6]] == ')' || !given) {
					t.Errorf("%s: %s is not given %s", path, id, name)
				}
			}
		}
	}, "views", "web", "jobs")
	if calls == 0 {
		t.Fatal("found no messages in the source")
	}
}

// goNodes visits the syntax of all the code that can make a billing.Error.
func goNodes(t *testing.T, visit func(path string, n ast.Node) bool) {
	t.Helper()
	sources(t, func(path, text string) {
		if filepath.Ext(path) != ".go" {
			return
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, text, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(n ast.Node) bool { return visit(path, n) })
	}, "billing", "store", "jobs", "web", "views")
}

func stringLiteral(e ast.Expr) (string, bool) {
	switch e := e.(type) {
	case *ast.BasicLit:
		text, err := strconv.Unquote(e.Value)
		return text, err == nil
	case *ast.BinaryExpr:
		left, leftOK := stringLiteral(e.X)
		right, rightOK := stringLiteral(e.Y)
		return left + right, leftOK && rightOK
	}
	return "", false
}

// lastName returns Invalidf for both Invalidf and billing.Invalidf.
func lastName(e ast.Expr) string {
	name := types.ExprString(e)
	return name[strings.LastIndex(name, ".")+1:]
}

// errorFormat returns the expression that a node makes an error's format from, and the text around it.
func errorFormat(n ast.Node) (before string, e ast.Expr, after string) {
	switch n := n.(type) {
	case *ast.CallExpr:
		switch lastName(n.Fun) {
		case "Invalidf":
			return "", n.Args[1], ""
		case "Missing":
			return "there is no ", n.Args[0], " %q"
		}
	case *ast.CompositeLit:
		if n.Type != nil && types.ExprString(n.Type) == "billing.Error" {
			for _, element := range n.Elts {
				if pair, ok := element.(*ast.KeyValueExpr); ok && lastName(pair.Key) == "Message" {
					return "", pair.Value, ""
				}
			}
		}
	}
	return "", nil, ""
}

func TestEveryErrorHasAnID(t *testing.T) {
	used := map[string]bool{}
	goNodes(t, func(path string, n ast.Node) bool {
		before, e, after := errorFormat(n)
		if e == nil {
			return true
		}
		text, isLiteral := stringLiteral(e)
		id := errorID(before + text + after)
		used[id] = true
		switch {
		case strings.HasPrefix(path, "billing/usagefile/"): // A file's line-by-line problems are in English.
		case !isLiteral && !strings.HasPrefix(path, "web/api/"): // So is the API.
			t.Errorf("%s: %s must be a string literal, so that it can be translated", path, types.ExprString(e))
		case isLiteral && id == "":
			t.Errorf("%s: no errors.* message in active.en.yaml has the text %q", path, before+text+after)
		}
		return true
	})
	for id, m := range englishMessages() {
		if !strings.HasPrefix(id, errorPrefix) {
			continue
		}
		if !used[id] {
			t.Errorf("%s matches no error in the source, or has the text of another message", id)
		}
		if len(m.placeholders()) != len(m.other.names) {
			t.Errorf("%s must give each value a name of its own", id)
		}
	}
}

// A page shows a refusal by the message reason.CODE, or reason.CODE.CASE.
func TestEveryRefusalHasAnID(t *testing.T) {
	codes := map[string]string{}
	goNodes(t, func(_ string, n ast.Node) bool {
		if spec, ok := n.(*ast.ValueSpec); ok && spec.Type != nil && lastName(spec.Type) == "ReasonCode" && len(spec.Values) == 1 {
			codes[spec.Names[0].Name], _ = stringLiteral(spec.Values[0])
		}
		return true
	})
	ids, refusals := slices.Collect(maps.Keys(englishMessages())), 0
	goNodes(t, func(path string, n ast.Node) bool {
		because, in := refusalOf(n)
		if because == nil {
			return true
		}
		refusals++
		id := "reason." + codes[lastName(because.Args[0])]
		matches := func(other string) bool { return other == id }
		if which, isLiteral := stringLiteral(in); isLiteral {
			id += "." + which
		} else if in != nil {
			matches = func(other string) bool { return strings.HasPrefix(other, id+".") }
		}
		if !slices.ContainsFunc(ids, matches) {
			t.Errorf("%s: the refusal %s has no message %s", path, lastName(because.Args[0]), id)
		}
		return false
	})
	if refusals == 0 {
		t.Fatal("found no refusals in the source")
	}
}

// refusalOf takes apart a chain of calls like Because(…).About(…).In(…).
func refusalOf(n ast.Node) (because *ast.CallExpr, in ast.Expr) {
	for {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			return nil, nil
		}
		if lastName(call.Fun) == "Because" {
			return call, in
		}
		method, ok := call.Fun.(*ast.SelectorExpr)
		if !ok {
			return nil, nil
		}
		if method.Sel.Name == "In" && len(call.Args) == 1 {
			in = call.Args[0]
		}
		n = method.X
	}
}
