package rows

import (
	"archive/zip"
	"encoding/xml"
	"io"
	"path"
	"strings"
)

// workbook streams an xlsx file. Excelize would unpack it into memory or
// temporary files, and pass its numbers through floats.
type workbook struct {
	parts    map[string]*zip.File // By lower-case name.
	sheets   []sheet
	from1904 bool
	shared   sharedStrings
	formats  []*Format // By style.
}

type sheet struct {
	name, part string
	hidden     bool
}

func openWorkbook(file io.ReaderAt, size int64) (*workbook, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if w.parts["xl/workbook.xml"] == nil {
		return nil, Refusef("the file is a zip archive but not an xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	for _, read := range []func() error{w.readSheets, w.readStyles, w.readShared} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return w, nil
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
			w.from1904 = w.from1904 || isTrue(attribute(e, "date1904"))
		case "sheet":
			w.sheets = append(w.sheets, sheet{
				name: attribute(e, "name"), part: strings.ToLower(targets[attribute(e, "id")]),
				hidden: strings.HasSuffix(strings.ToLower(attribute(e, "state")), "hidden"),
			})
		}
	})
	if len(w.sheets) > maxSheets {
		return Refusef("the workbook has more than %d sheets", maxSheets)
	}
	return err
}

func (w *workbook) all() (all []Sheet) {
	for _, s := range w.sheets {
		all = append(all, Sheet{
			Name: s.name, hidden: s.hidden, Records: func(notes *Notes) Records { return w.records(s, notes) },
		})
	}
	return all
}
