// Package fonts embeds the fonts of PDFs, each beside its licence. They take no memory until one is read.
package fonts

import _ "embed"

// Regular has Latin, Greek, Cyrillic, currency signs and some emoji.
//
//go:embed DejaVuSans.ttf
var Regular []byte

// Bold is the bold form of Regular.
//
//go:embed DejaVuSans-Bold.ttf
var Bold []byte

// Chinese has Chinese and Japanese, but no Latin.
//
//go:embed DroidSansFallbackFull.ttf
var Chinese []byte

// Korean has every Hangul syllable, in the design of Chinese.
//
//go:embed DroidSansHangul.ttf
var Korean []byte
