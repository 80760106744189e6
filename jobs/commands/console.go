// Package commands holds the commands that need no web server. Each struct is
// one command's flags, and its Run does the work.
package commands

import (
	"cmp"
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Console is where a command prints: results to one stream, remarks to the
// other. It keeps the first failure, so that a lost result fails the command.
type Console struct {
	results, remarks *os.File
	bar              *progressbar.ProgressBar
	task             string
	err              error
}

// NewConsole takes standard output and standard error.
func NewConsole(results, remarks *os.File) *Console {
	return &Console{results: results, remarks: remarks}
}

// Err returns the first failure to print a result.
func (c *Console) Err() error { return c.err }

func (c *Console) Write(result []byte) (int, error) {
	c.endProgress()
	n, err := c.results.Write(result)
	c.err = cmp.Or(c.err, err)
	return n, err
}

func (c *Console) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(c, format+"\n", args...) // Write has kept the error.
}

// remarkf is for what a program that reads the results must not see.
func (c *Console) remarkf(format string, args ...any) {
	c.endProgress()
	_, _ = fmt.Fprintf(c.remarks, format+"\n", args...) // There is nowhere left to report it.
}

// progress draws a bar, on a terminal only. Failing to draw it harms nothing.
func (c *Console) progress(task string, percent int) {
	if c.begin(task, 100) {
		_ = c.bar.Set(percent)
	}
}

// tick is progress for a task of unknown size.
func (c *Console) tick(task string) {
	if c.begin(task, -1, progressbar.OptionShowCount(), progressbar.OptionSetSpinnerChangeInterval(0)) {
		_ = c.bar.Add(1)
	}
}

func (c *Console) begin(task string, size int, options ...progressbar.Option) (drawn bool) {
	if task != c.task {
		c.endProgress()
		if c.task = task; term.IsTerminal(int(c.remarks.Fd())) {
			c.bar = progressbar.NewOptions(size, append(options, progressbar.OptionSetWriter(c.remarks), progressbar.OptionSetDescription(task),
				progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false), progressbar.OptionThrottle(redrawTime))...)
		}
	}
	return c.bar != nil
}

const redrawTime = 100 * time.Millisecond

func (c *Console) endProgress() {
	if c.bar != nil {
		_ = c.bar.Finish()
	}
	c.bar, c.task = nil, ""
}

// count writes a number with its noun, whose plural must be regular.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
