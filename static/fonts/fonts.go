// Package fonts holds the fonts of PDFs, each beside its licence. They stay in
// the executable's file until one is read.
package fonts

import _ "embed"

// Regular has Latin, Greek, Cyrillic, currency signs and some emoji.
//
//go:embed DejaVuSans.ttf
var Regular []byte

// Bold is its bold form.
//
//go:embed DejaVuSans-Bold.ttf
var Bold []byte

// Chinese has Chinese and Japanese, but no Latin.
//
//go:embed DroidSansFallbackFull.ttf
var Chinese []byte
