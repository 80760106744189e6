package book

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// Some slips of typing cannot be seen, or make YAML mean something else, so that the problem which follows names
// neither them nor their place. They are looked for only in a book that has problems.

var (
	// A comma ends an entry between braces, so {up_to: 100,000} has the keys up_to and 000.
	numberWithComma = regexp.MustCompile(`:\s+(\d[\d.]*(?:,\d+)+(?:\.\d+)?)\s*(?:[,}#]|$)`)

	// A lookalike is a space that YAML takes for text, or a full-width colon after a key.
	lookalike = regexp.MustCompile(`[\x{A0}\x{2000}-\x{200B}\x{202F}\x{2060}\x{3000}\x{FEFF}]|^[\s-]*\w+：`)
)

// explainSlips returns a book's problems, with those that follow from a slip of typing replaced by the slip.
func explainSlips(source string, problems Problems) Problems {
	lines := strings.Split(source, "\n")
	if slips := lookalikes(lines, problems); len(slips) > 0 {
		return slips
	}
	for i, p := range problems {
		if p.Line < 1 || p.Line > len(lines) {
			continue
		}
		line := lines[p.Line-1]
		for _, at := range numberWithComma.FindAllStringSubmatchIndex(line, -1) {
			number := line[at[2]:at[3]]
			if column := columnAt(line, at[2]); p.Column >= column && p.Column <= column+len(number) {
				problems[i] = Problem{Line: p.Line, Column: column, Message: commaMessage(number)}
			}
		}
	}
	return slices.Compact(problems)
}

func columnAt(line string, offset int) int { return utf8.RuneCountInString(line[:offset]) + 1 }

var thousands = regexp.MustCompile(`^[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d+)?$`)

func commaMessage(number string) string {
	plain := strings.ReplaceAll(number, ",", "")
	if !thousands.MatchString(number) {
		plain = strings.Replace(strings.ReplaceAll(number, ".", ""), ",", ".", 1)
	}
	return fmt.Sprintf("%.60q is not a number, because of its comma; write it like %.60s", number, plain)
}

// maxSuspectLines bounds how often a book is read again.
const maxSuspectLines = 20

// lookalikes returns the characters that look like YAML's own, if the book has other problems without them. Within a
// name or a note they are harmless.
func lookalikes(lines []string, problems Problems) (slips Problems) {
	fixed := slices.Clone(lines)
	var suspects []int
	for i, line := range lines {
		fixed[i] = lookalike.ReplaceAllStringFunc(line, func(text string) string {
			if key, isColon := strings.CutSuffix(text, "："); isColon {
				return key + ": "
			}
			return " "
		})
		if fixed[i] != line {
			suspects = append(suspects, i)
		}
	}
	problemsOf := func(lines []string) Problems {
		_, problems := load(strings.Join(lines, "\n"))
		return problems
	}
	if len(suspects) == 0 {
		return nil
	}
	remaining := problemsOf(fixed)
	if slices.Equal(remaining, problems) {
		return nil
	}
	for _, i := range suspects[:min(len(suspects), maxSuspectLines)] {
		trial := slices.Clone(fixed)
		trial[i] = lines[i]
		if !slices.Equal(problemsOf(trial), remaining) {
			slips = append(slips, lookalikeIn(lines[i], i+1))
		}
	}
	return slips
}

func lookalikeIn(line string, number int) Problem {
	end := lookalike.FindStringIndex(line)[1]
	c, size := utf8.DecodeLastRuneInString(line[:end])
	name, usual := "a special space", "an ordinary space"
	switch c {
	case '\u00A0', '\u202F':
		name = "a no-break space"
	case '\u3000':
		name = "a full-width space"
	case '：':
		name, usual = "a full-width colon", "a colon and a space"
	}
	return Problem{
		Line: number, Column: columnAt(line, end-size),
		Message: fmt.Sprintf("this is %s (%U), which YAML reads as part of a word; type %s instead", name, c, usual),
	}
}
