// Package pdftest reads PDFs with Poppler, which shares no code with the writer.
package pdftest

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"

	"meterbook/store/storetest"
	"meterbook/views/locale"
)

// Text returns what pdftotext finds, by default as it is laid out. Any complaint fails the test.
func Text(t testing.TB, file []byte, options ...string) string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		storetest.Lacking(t, "pdftotext is not installed")
	}
	if len(options) == 0 {
		options = []string{"-layout"}
	}
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), "pdftotext", append(options, "-", "-")...)
	command.Stdin = bytes.NewReader(file)
	command.Stderr = &complaints
	text, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("pdftotext: %v: %s", err, &complaints)
	}
	return string(text)
}

// Want fails the test unless the file has each text, however it is spaced, and lacks no message.
func Want(t testing.TB, file []byte, texts ...string) {
	t.Helper()
	tight := func(text string) string { return strings.Join(strings.Fields(text), "") }
	found := Text(t, file)
	if strings.Contains(found, locale.Missing) {
		t.Errorf("the PDF lacks a message:\n%.4000s", found)
	}
	for _, text := range texts {
		if !strings.Contains(tight(found), tight(text)) {
			t.Errorf("the PDF lacks %q:\n%.4000s", text, found)
		}
	}
}
