package usagefile

import (
	"encoding/xml"
	"strconv"
	"strings"
)

func (w *workbook) records(s sheet) records {
	return func(yield func(record, error) bool) {
		p, err := w.open(s.part, maxFileBytes)
		if err != nil {
			yield(record{}, err)
			return
		}
		defer p.close()
		var r record
		for {
			token, err := p.next()
			if e, ok := token.(xml.StartElement); ok && e.Name.Local == "row" {
				r, err = w.readRow(p, e, r)
				if err == nil && r.filled() > 0 && !yield(r, nil) {
					return
				}
			}
			if err != nil {
				yield(record{}, err)
			}
			if err != nil || token == nil {
				return
			}
		}
	}
}

// readRow reads the row that has just begun. Rows and cells need not say
// where they are; then each follows the one before.
func (w *workbook) readRow(p *part, start xml.StartElement, previous record) (record, error) {
	r := record{
		position: position{line: previous.position.line + 1, item: inSheet}, cells: make([]cell, 0, len(previous.cells)),
	}
	if number, err := strconv.ParseInt(attribute(start, "r"), 10, 32); err == nil {
		r.position.line = int32(number)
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
		size += len(c.text)
		switch {
		case err != nil:
			return r, err
		case c.text == "":
			continue // Formatting alone can reach the last of 16,384 columns.
		case column >= maxColumns:
			return r, refusef("%s has more than %d columns", r.position, maxColumns)
		case column < len(r.cells):
			return r, refusef("the workbook is damaged: the cells of %s are out of order", r.position)
		case size > maxLineBytes:
			return r, refusef("%s is longer than %d MiB", r.position, maxLineBytes>>20)
		}
		r.cells = append(append(r.cells, make([]cell, column-len(r.cells))...), c)
	}
	r.percent = p.percent()
	return r, nil
}

// columnOf returns the column of a cell reference, counting from zero: A1 is 0 and AA7 is 26.
func columnOf(reference string, fallback int) int {
	column := 0
	for i := 0; i < len(reference) && isLetter(reference[i]) && column <= maxColumns; i++ {
		column = column*26 + int(reference[i]|0x20-'a') + 1
	}
	if column == 0 {
		return fallback
	}
	return column - 1
}

func (w *workbook) readCell(p *part, e xml.StartElement) (cell, error) {
	kind := attribute(e, "t")
	style := atoi(attribute(e, "s"))
	text, isFormula, err := p.content()
	switch {
	case err != nil:
		return cell{}, err
	case text == "" && isFormula && kind != "str":
		return cell{text: "its formula has no calculated value; open the workbook and save it again", kind: invalid}, nil
	case text == "":
		return cell{}, nil
	}
	switch kind {
	case "s":
		shared, ok := w.shared.get(text)
		if !ok {
			return cell{}, refusef("the workbook is damaged: a cell refers to a text that is not there")
		}
		return textCell(shared), nil
	case "b":
		return cell{text: strconv.FormatBool(text == "1" || text == "true")}, nil
	case "e":
		return cell{
			text: "the spreadsheet has the error " + strconv.Quote(text[:min(len(text), 20)]) + " here", kind: invalid,
		}, nil
	case "", "n":
		return w.numberCell(strings.TrimSpace(text), style >= 0 && style < len(w.dateStyles) && w.dateStyles[style]), nil
	}
	return textCell(text), nil
}
