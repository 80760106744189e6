package usagefile

// The limits are far above real use. docs/usage-files.md states them.
const (
	maxFileBytes  = 2 << 30
	maxRows       = 5_000_000
	maxLineBytes  = 1 << 20 // Also of a row whose quoted cells run over several lines.
	maxColumns    = 1000
	maxTitleRows  = 100
	maxEventBytes = 512 << 10 // Room for the largest data in base64.
	maxNesting    = 64
	maxValueBytes = 100 // The longest number or time.

	maxSheets      = 200
	maxPartBytes   = 32 << 20  // For a workbook's list of sheets, and its styles.
	maxSharedBytes = 256 << 20 // For a workbook's shared strings, which are held in memory.
	maxExpansion   = 200       // Real sheets unpack to 10 or 20 times their size.
	smallPartBytes = 1 << 20   // Below this, any expansion is harmless.
)

// headBytes is enough to tell one format from another.
const headBytes = 4096

var errTooManyRows = refusef("the file has more than %d rows; split it", maxRows)
