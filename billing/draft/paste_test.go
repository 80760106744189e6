package draft

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
)

const modelRows = `    # The best.
    large: {name: {en: Large, zh: 大}, rates: {input: 5.00, output: 25}} # since May
    small:
      rates:
        input: 1 # cheap
        output: 5
`

const models = `product: llm
name: Models
currency: USD
timezone: UTC
events:
  chat: {model: text, input: number}
dimensions:
  model:
` + modelRows + `meters:
  input: {event: chat, aggregate: sum, value: input}
charges:
  input: {quantity: input, by: model, price: input}
`

func pasted(p Paste) (*book.Book, error) {
	b := loaded(models)
	return PasteTable(b, TableOf(b.Dimensions[0]), p)
}

func rowsOf(b *book.Book) string {
	var rows []string
	for _, r := range TableOf(b.Dimensions[0]).Rows {
		rows = append(rows, strings.Join([]string{r.Value, r.Name, r.Rate("input"), r.Rate("output")}, "|"))
	}
	return strings.Join(rows, " ")
}

func TestTablesAsSpreadsheetsWriteThem(t *testing.T) {
	const want = "a||1250.5|0.25 b||3|4"
	for _, text := range []string{
		"a\t1250.5\t0.25\nb\t3\t4",
		"\uFEFFPrices for May\r\n\r\nModel\tInput ($/1M)\tOutput\r\na\t$1,250.50\t $ 0.25 \r\n\t\t\r\nb\t3 USD\tUS$4\r\n",
		"output,model,input\n.25,a,\"1,250.5\"\n4,b,3\n",
		"sep=;\nmodel;input;output\na;1.250,50;0,25\nb;3,000;4\n",
		"\ta\t1 250,5\t2,5E-01\t\n\tb\t３\t4\t\n",
		"model,input,output\ra,1250.5,0.25\rmodel,input,output\rb,3,4\ra,1250.50,0.25",
	} {
		if b, err := pasted(Paste{Text: text, Replace: true}); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := rowsOf(b); got != want {
			t.Errorf("%q gave %s", text, got)
		}
	}
}

func TestAPasteChangesOnlyItsOwnCells(t *testing.T) {
	b := must(pasted(Paste{Text: "model,name,input,Cached input\nlarge,Big,5,0.5\nsmall,,2,0.1\nnew,GPT4,3,", NewRates: true}))
	want := loaded(models, "en: Large", "en: Big", "25}}", "25, cached_input: 0.5}}", "1 # cheap", "2 # cheap",
		"output: 5\n", "output: 5\n        cached_input: 0.1\n    new: {name: GPT4, rates: {input: 3}}\n")
	if b.Source != want.Source {
		t.Errorf("the book is\n%s", b.Source)
	}
}

func TestAnyValueSurvivesTheYAML(t *testing.T) {
	values := []string{
		"vendor/model-1.5", "*", "no", "1.10", "1.1", "007", "44", "null", "~", "a: b", "a #b", "#", "-", "- a", "&a", "!a",
		"<<", "? a", "{a}", "[a, b]", `a"b`, `a\b`, "it's", "2026-01-01", "0x1F", "1e3", "模型", "a\u00a0b", "a  b", "%", "@a", "|", "---",
	}
	var text strings.Builder
	for i, value := range values {
		quoted := `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
		fmt.Fprintf(&text, "%s,%s,%d,1\n", quoted, quoted[:len(quoted)-1]+` x"`, i)
	}
	b := must(pasted(Paste{Text: text.String(), Replace: true}))
	for i, v := range b.Dimensions[0].Values {
		if rate, _ := v.Rate("input"); string(v.Key) != values[i] || v.Name.English != values[i]+" x" || rate.String() != fmt.Sprint(i) {
			t.Errorf("%q became %q, %q, %s", values[i], v.Key, v.Name.English, rate)
		}
		if edited, err := SaveRow(b, TableOf(b.Dimensions[0]), values[i], Edits{"rates/output": "7"}); err != nil ||
			edited.Source != strings.Replace(b.Source, fmt.Sprintf(" %d, output: 1}", i), fmt.Sprintf(" %d, output: 7}", i), 1) {
			t.Errorf("editing %q: %v", values[i], err)
		}
	}
	if len(b.Dimensions[0].Values) != len(values) || !strings.Contains(b.Source, `"1.10":`) {
		t.Errorf("the book is\n%s", b.Source)
	}
}

func TestABadTableIsRefusedWithItsPlace(t *testing.T) {
	var many strings.Builder
	for i := range book.MaxValues - 1 {
		fmt.Fprintf(&many, "m%d,1,1\n", i)
	}
	for text, want := range map[string]string{
		"a\t1,250\t2":                          `row 1, column input: "1,250" can mean 1250 or 1.25`,
		"a;1.5;2\nb;1,5;1.250":                 `row 2, column input: "1,5" has another decimal mark`,
		"model,input,output\na,1,5,2":          `row 2 has "2" in column 4`,
		"a,1,5,2":                              "has no header, so its columns must be model, input, output",
		"a\t€5\t2":                             `row 1, column input: "€5" is not in USD`,
		"a\t5 EUR\t2":                          `"5 EUR" is not in USD`,
		"a\t5¢\t2":                             `"5¢" is not in USD`,
		"a\t5k\t2":                             `"5k" is not a number`,
		"a\t1\t2.9%":                           `row 1, column output: "2.9%" is not a number`,
		"a\t1.23E+11\t2":                       `"1.23E+11" is not a number`,
		"a\tfive\tsix\nb\t1\t2":                `row 1, column input: "five" is not a number`,
		"a\t-$1\t2":                            "is negative",
		"\na\t\t2":                             "row 2, column input: a charge needs this rate",
		"a\t1\t2\n\t1\t2":                      "row 2, column model: it must be one line",
		"a\t1\t2\nb\tx\t2\na\t1\t3":            `row 3: "a" is in row 1 too`,
		"model\tinptu\nlarge\t4":               `row 1, column 2: "inptu" is none of the rates input, output`,
		"model\tinput\tInput ($)\nlarge\t4\t5": "row 1, column 3: there is a column for input already",
		"model\tinput":                         "has a header but no values",
		"a,1,2\nTotal,1,2":                     `row 2: "Total" looks like a sum`,
		"a 1 2":                                "needs a column of values",
		"a,1,2\n\"b,1,2":                       "line 2 opens a quote that is never closed",
		many.String():                          "more than 5000 values",
	} {
		if _, err := pasted(Paste{Text: text}); billing.FieldOf(err) != "table" || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: %v", text, err)
		}
	}
	for mark, want := range map[string]string{DecimalPoint: "1250", DecimalComma: "1.25"} {
		if got := rowsOf(must(pasted(Paste{Text: "a\t1,250\t2", Decimal: mark, Replace: true}))); got != "a||"+want+"|2" {
			t.Errorf("with a decimal %s: %s", mark, got)
		}
	}
}

func TestTheLargestMoveIsReviewedFirst(t *testing.T) {
	after := must(pasted(Paste{Text: "large\t6\t25\nsmall\t1\t500\nnew\t1\t1"}))
	c := TableChanges(loaded(models), after)[0]
	if len(c.Changed) != 2 || c.Changed[0].After.Value != "small" || len(c.Added) != 1 || len(c.Removed) != 0 {
		t.Errorf("%+v", c)
	}
	if c = TableChanges(after, loaded(models))[0]; len(c.Removed) != 1 || TableChanges(after, after) != nil {
		t.Errorf("%+v", c)
	}
}
