package commands

import (
	"fmt"

	"meterbook/views/documents/pdf"
)

// Fonts is the flag that adds fonts to PDFs.
type Fonts struct {
	Fonts string `placeholder:"DIR" help:"Print further scripts in PDFs with the TrueType (.ttf) fonts in this folder."`
}

// InstallFonts checks the folder, if one is given, and adds its fonts for the whole process.
func (f Fonts) InstallFonts() error {
	if err := pdf.InstallFonts(f.Fonts); err != nil {
		return fmt.Errorf("loading --fonts: %w", err)
	}
	return nil
}
