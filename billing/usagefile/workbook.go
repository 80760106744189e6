package usagefile

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"strings"
)

// workbook streams an xlsx file. Excelize would unpack it into memory or
// temporary files, and pass its numbers through floats.
type workbook struct {
	parts      map[string]*zip.File // By lower-case name.
	sheets     []sheet
	from1904   bool
	shared     sharedStrings
	dateStyles []bool
}

type sheet struct {
	name, part string
}

func openWorkbook(file io.ReaderAt, size int64, name string, h *headers) (records, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if w.parts["xl/workbook.xml"] == nil {
		return nil, refusef("the file is a zip archive but not an xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	for _, read := range []func() error{w.readSheets, w.readStyles, w.readShared} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return w.chooseSheet(name, h)
}

func (w *workbook) readSheets() error {
	targets := map[string]string{}
	err := w.eachElement("xl/_rels/workbook.xml.rels", func(e xml.StartElement) {
		if target := attribute(e, "Target"); strings.HasPrefix(target, "/") {
			targets[attribute(e, "Id")] = target[1:]
		} else {
			targets[attribute(e, "Id")] = path.Join("xl", target)
		}
	})
	if err != nil {
		return err
	}
	err = w.eachElement("xl/workbook.xml", func(e xml.StartElement) {
		switch e.Name.Local {
		case "workbookPr":
			w.from1904 = w.from1904 || attribute(e, "date1904") == "1" || attribute(e, "date1904") == "true"
		case "sheet":
			w.sheets = append(w.sheets, sheet{
				name: attribute(e, "name"), part: strings.ToLower(targets[attribute(e, "id")]),
			})
		}
	})
	if len(w.sheets) > maxSheets {
		return refusef("the workbook has more than %d sheets", maxSheets)
	}
	return err
}

// chooseSheet returns the rows of the named sheet, or of the only sheet that has a header.
func (w *workbook) chooseSheet(name string, h *headers) (records, error) {
	var all, usable []string
	var chosen records
	var closest headerSearch
	for _, s := range w.sheets {
		all = append(all, s.name)
		if name != "" && !strings.EqualFold(name, s.name) {
			continue
		}
		rows := w.records(s)
		switch result := h.find(rows); {
		case result.err != nil:
			return nil, fmt.Errorf("sheet %.60q: %w", s.name, result.err)
		case result.found:
			usable = append(usable, s.name)
			chosen = rows
		case name != "":
			return nil, result.failure()
		default:
			closest = closest.better(result)
		}
	}
	switch {
	case len(usable) == 1:
		return chosen, nil
	case len(usable) > 1:
		return nil, refusef("the sheets %.60q all hold usage; read each on its own with --sheet", usable)
	case name != "":
		return nil, refusef("--sheet %.60q is not in the workbook, which has %.60q", name, all)
	}
	return nil, closest.failure()
}
