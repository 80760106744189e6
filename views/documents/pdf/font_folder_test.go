package pdf_test

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"meterbook/static/fonts"
	"meterbook/store/storetest"
	"meterbook/views/documents/pdf"
	"meterbook/web/webtest/pdftest"
)

func folderWith(t *testing.T, name string, content []byte) string {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAnAddedFontPrintsWhatTheOthersLack(t *testing.T) {
	const text = "𝗔𝗰𝗺𝗲" // Only the bold font has these, so it can stand for an operator's.
	plain := func(d *pdf.Document) { d.Text(pdf.Plain, text) }
	pdftest.Want(t, write(plain), "[U+1D5D4]")

	dir := folderWith(t, "Own.TTF", fonts.Bold)
	if err := pdf.InstallFonts(dir); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = pdf.InstallFonts("") })
	pdftest.Want(t, write(plain), text)

	if err := os.Truncate(filepath.Join(dir, "Own.TTF"), 100); err != nil {
		t.Fatal(err)
	}
	pdftest.Want(t, write(func(d *pdf.Document) { d.Text(pdf.Plain, "Needs 别的") }), "Needs 别的")
	d := pdf.New("Test", "", time.Time{})
	plain(d)
	if _, err := d.Finish(func(int, int) string { return "" }); err == nil || !strings.Contains(err.Error(), "Own.TTF has changed") {
		t.Errorf("a font that changed gives %v", err)
	}
}

func TestABadFontIsRefusedByName(t *testing.T) {
	restricted := bytes.Clone(fonts.Korean)
	table := binary.BigEndian.Uint32(restricted[bytes.Index(restricted, []byte("OS/2"))+8:])
	binary.BigEndian.PutUint16(restricted[table+8:], 2) // fsType: a restricted licence.
	huge := folderWith(t, "huge.ttf", nil)
	file := storetest.Must(os.OpenFile(filepath.Join(huge, "huge.ttf"), os.O_WRONLY, 0))
	if file.Truncate(33<<20) != nil || file.Close() != nil {
		t.Fatal("cannot make a large file")
	}
	for dir, want := range map[string]string{
		folderWith(t, "cff.otf", []byte("OTTO and so on")): "cff.otf: not a single font with TrueType outlines",
		folderWith(t, "cut.ttf", fonts.Korean[:200_000]):   "damaged",
		folderWith(t, "paid.ttf", restricted):              "paid.ttf: the font does not allow embedding",
		folderWith(t, "LICENSE.txt", nil):                  "must hold from 1 to 32 .ttf files, but has 0",
		filepath.Join(huge, "nowhere"):                     "nowhere",
		huge:                                               "huge.ttf: a font must be a file of at most 32 MB",
	} {
		if err := pdf.InstallFonts(dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
