package rows

import "meterbook/billing"

// The limits are far above real use. docs/usage-files.md states them.
const (
	MaxRows      = 5_000_000
	MaxColumns   = 1000
	MaxTitleRows = 100
	MaxNesting   = 64

	maxFileBytes = 2 << 30 // Also after unpacking.
	maxLineBytes = 1 << 20 // Also of a row whose quoted cells run over several lines.

	maxSheets      = 200
	maxPartBytes   = 32 << 20  // For a workbook's list of sheets, and its styles.
	maxSharedBytes = 256 << 20 // For a workbook's shared strings, which are held in memory.
	maxExpansion   = 200       // Real sheets unpack to 10 or 20 times their size.
	smallPartBytes = 1 << 20   // Below this, any expansion is harmless.

	maxGzipExpansion  = 500      // A log of one repeated line stays below this.
	smallGzipBytes    = 16 << 20 // Below this, any expansion is harmless.
	maxPackedWorkbook = 64 << 20 // A workbook is not read in order, so one in gzip is unpacked into memory.
)

// headBytes is enough to tell one format from another.
const headBytes = 4096

// ErrTooMany refuses a file with more than MaxRows.
var ErrTooMany = Refusef("there are more than %d rows; read them in several parts", MaxRows)

// Refusef returns a validation error about a file that belongs to no single field.
func Refusef(format string, args ...any) error { return billing.Invalidf("", format, args...) }
