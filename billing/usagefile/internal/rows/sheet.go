package rows

import (
	"encoding/xml"
	"strconv"
	"strings"
)

func (w *workbook) records(s sheet, notes *Notes) Records {
	return func(yield func(Record, error) bool) {
		p, err := w.open(s.part, maxFileBytes)
		if err != nil {
			yield(Record{}, err)
			return
		}
		defer p.close()
		var r Record
		for {
			token, err := p.next()
			switch e, _ := token.(xml.StartElement); e.Name.Local {
			case "row":
				if r, err = w.readRow(p, e, r); err != nil || r.Filled() == 0 {
					break
				}
				if isTrue(attribute(e, "hidden")) {
					notes.Example(HiddenRows, "", r.Position.String())
				}
				if !yield(r, nil) {
					return
				}
			case "mergeCell":
				if area := attribute(e, "ref"); spansRows(area) {
					notes.Example(MergedCells, "", area)
				}
			}
			if err != nil {
				yield(Record{}, err)
			}
			if err != nil || token == nil {
				return
			}
		}
	}
}

func isTrue(text string) bool { return text == "1" || text == "true" }

// spansRows reports whether an area like B2:B9 has several rows.
func spansRows(area string) bool {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	from, to, _ := strings.Cut(area, ":")
	return strings.TrimLeft(from, letters) != strings.TrimLeft(to, letters)
}

// readRow reads the row that has just begun. Rows and cells need not say
// where they are; then each follows the one before.
func (w *workbook) readRow(p *part, start xml.StartElement, previous Record) (Record, error) {
	r := Record{
		Position: Position{Line: previous.Position.Line + 1, item: inSheet}, Cells: make([]Cell, 0, len(previous.Cells)),
	}
	if number, err := strconv.ParseInt(attribute(start, "r"), 10, 32); err == nil {
		r.Position.Line = int32(number)
	}
	column := -1
	size := 0
	for depth := p.depth; p.depth >= depth; {
		token, err := p.next()
		if token == nil {
			return r, err
		}
		e, ok := token.(xml.StartElement)
		if !ok || e.Name.Local != "c" {
			continue
		}
		column = columnOf(attribute(e, "r"), column+1)
		c, err := w.readCell(p, e)
		size += len(c.Text)
		switch {
		case err != nil:
			return r, err
		case c.Text == "":
			continue // Formatting alone can reach the last of 16,384 columns.
		case column >= MaxColumns:
			return r, Refusef("%s has more than %d columns", r.Position, MaxColumns)
		case column < len(r.Cells):
			return r, Refusef("the workbook is damaged: the cells of %s are out of order", r.Position)
		case size > maxLineBytes:
			return r, Refusef("%s is longer than %d MiB", r.Position, maxLineBytes>>20)
		}
		r.Cells = append(append(r.Cells, make([]Cell, column-len(r.Cells))...), c)
	}
	r.Percent = p.percent()
	return r, nil
}

// columnOf returns the column of a cell reference, counting from zero: A1 is 0 and AA7 is 26.
func columnOf(reference string, fallback int) int {
	column := 0
	for i := 0; i < len(reference) && isLetter(reference[i]) && column <= MaxColumns; i++ {
		column = column*26 + int(reference[i]|0x20-'a') + 1
	}
	if column == 0 {
		return fallback
	}
	return column - 1
}

func (w *workbook) readCell(p *part, e xml.StartElement) (Cell, error) {
	kind := attribute(e, "t")
	style := numberIn(e, "s")
	text, isFormula, err := p.content()
	switch {
	case err != nil:
		return Cell{}, err
	case text == "" && isFormula && kind != "str":
		return Cell{Text: "its formula has no calculated value; open the workbook and save it again", Kind: Invalid}, nil
	case text == "":
		return Cell{}, nil
	}
	switch kind {
	case "s":
		shared, ok := w.shared.get(text)
		if !ok {
			return Cell{}, Refusef("the workbook is damaged: a cell refers to a text that is not there")
		}
		return textCell(shared), nil
	case "b":
		return Cell{Text: strconv.FormatBool(isTrue(text))}, nil
	case "e":
		return Cell{
			Text: "the spreadsheet has the error " + strconv.Quote(text[:min(len(text), 20)]) + " here", Kind: Invalid,
		}, nil
	case "", "n":
		var format *Format
		if style >= 0 && style < len(w.formats) {
			format = w.formats[style]
		}
		return w.numberCell(strings.TrimSpace(text), format), nil
	}
	return textCell(text), nil
}
