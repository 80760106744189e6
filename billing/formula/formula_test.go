package formula_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

var (
	variables = []formula.Variable{
		{Name: "used", Type: formula.Number}, {Name: "mode", Type: formula.Text},
		{Name: "failed", Type: formula.Boolean}, {Name: "count", Type: formula.Number}, {Name: "later"},
	}
	values = []formula.Value{
		formula.NumberValue(exact.Int(20)), formula.TextValue("分片"),
		formula.BoolValue(false), formula.NumberValue(exact.Int(0)), {},
	}
)

var results = map[string]string{
	"0.1 + 0.2":                        "0.3",
	"used / 3":                         "20/3",
	"used / 60 * 0.09":                 "0.03",
	"1 + 2 * 3 - -4":                   "11",
	"10 - 2 - 3":                       "5",
	"0.12345678901234567890123 * 10":   "1.2345678901234567890123",
	"1.5e3":                            "1500",
	"TiB / GiB + MiB / KiB":            "2048",
	"round(2.5) + round(3.5)":          "7",
	"ceil(used / 3) * floor(used / 3)": "42",
	"floor(-0.5)":                      "-1",
	"min(3, used, 2) + max(1, used)":   "22",
	`mode == "分片" ? 0.25 : 2`:          "0.25",
	"1 / 2 == 0.50":                    "true",
	"!failed && used >= 20":            "true",
	"failed || used != 20":             "false",
	"count > 0 ? used / count : 0":     "0",
	"count == 0 || used / count > 1":   "true",
	"used < 9 ? 1 : used < 21 ? 2 : 4": "2",
	`sql_keywords("a JOIN b")`:         "2",
}

func TestEval(t *testing.T) {
	for source, want := range results {
		f, err := formula.Compile(source, variables)
		if err != nil {
			t.Errorf("%s: %v", source, err)
		} else if got, err := f.Eval(values); err != nil || got.String() != want {
			t.Errorf("%s = %s, %v; want %s", source, got, err, want)
		}
	}
}

var faults = map[string]string{
	"":                              "cannot read",
	"used +":                        "cannot read",
	"usd":                           `unknown name "usd"`,
	"later":                         `unknown name "later"`,
	"used + mode":                   "needs a number",
	"used == mode":                  "needs a number",
	"used ? 1 : 2":                  "needs a boolean",
	`failed ? 1 : "a"`:              "needs a number",
	"used ** 2":                     "unknown operator **",
	"failed and failed":             "unknown operator and",
	"not failed":                    "use !",
	"len(mode)":                     "unknown function len",
	"round(used, 2)":                "one argument",
	"min(used)":                     "two or more",
	"mode.size":                     "has only",
	"[1]":                           "has only",
	"0x10":                          "not a number",
	"1e99":                          "out of range",
	"1 < used < 30":                 "a < b && b < c",
	strings.Repeat("-", 70) + "1":   "is nested more than",
	strings.Repeat("1+", 500) + "1": "at most 1000",
	// Compiled as the parser gives it, this would take 2^60 steps.
	strings.Repeat("(", 60) + "failed" + strings.Repeat("?:true)", 60): "a ? a : b",
}

func TestFaults(t *testing.T) {
	for source, want := range faults {
		if _, err := formula.Compile(source, variables); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", source, err, want)
		}
	}
}

func TestAFaultsOffsetIsInCharacters(t *testing.T) {
	_, err := formula.Compile(`mode == "分片" && faild`, variables)
	if fault, ok := errors.AsType[*formula.Error](err); !ok || fault.Offset != 16 || fault.Unknown != "faild" {
		t.Errorf("got %#v", err)
	}
}

func TestUses(t *testing.T) {
	if f, _ := formula.Compile("count + used * count", variables); !slices.Equal(f.Uses, []int{3, 0}) {
		t.Errorf("got %v", f.Uses)
	}
}

func TestEvalFails(t *testing.T) {
	for source, want := range map[string]string{
		"used / count":                    "division by zero",
		strings.Repeat("1e60*", 20) + "1": "has more than 1000 digits",
	} {
		f, _ := formula.Compile(source, variables)
		if _, err := f.Eval(values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v", source, err)
		}
	}
}

func FuzzCompile(f *testing.F) {
	for _, seeds := range []map[string]string{results, faults} {
		for source := range seeds {
			f.Add(source)
		}
	}
	f.Fuzz(func(t *testing.T, source string) {
		compiled, err := formula.Compile(source, variables)
		if err != nil {
			if fault, ok := errors.AsType[*formula.Error](err); !ok || fault.Offset < 0 {
				t.Fatalf("%#v has no place", err)
			}
			return
		}
		if value, err := compiled.Eval(values); err == nil && value.Type != compiled.Type {
			t.Fatalf("a %s formula gave a %s", compiled.Type, value.Type)
		}
	})
}
