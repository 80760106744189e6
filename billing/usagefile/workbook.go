package usagefile

import "io"

func openWorkbook(io.ReaderAt, int64, string, *headers) (records, error) {
	return nil, refusef("save the workbook as CSV")
}
