// Package commands has the commands that need no web server, and flags that they share with serve. Each command is a
// struct of its flags, with a Run method.
package commands

import (
	"cmp"
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Console is where a command prints: results to standard output, and warnings and progress to standard error. It
// keeps the first write error, so that a lost result fails the command.
type Console struct {
	stdout, stderr *os.File
	bar            *progressbar.ProgressBar
	task           string
	err            error
}

// NewConsole returns a console that prints to standard output and standard error.
func NewConsole(stdout, stderr *os.File) *Console {
	return &Console{stdout: stdout, stderr: stderr}
}

// Err returns the first failure to print a result.
func (c *Console) Err() error { return c.err }

func (c *Console) Write(result []byte) (int, error) {
	c.endProgress()
	n, err := c.stdout.Write(result)
	c.err = cmp.Or(c.err, err)
	return n, err
}

func (c *Console) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(c, format+"\n", args...) // Write has kept the error.
}

// logf prints to standard error, which a program that reads the results does not see.
func (c *Console) logf(format string, args ...any) {
	c.endProgress()
	_, _ = fmt.Fprintf(c.stderr, format+"\n", args...) // There is nowhere left to report it.
}

// progress draws a progress bar, on a terminal only. Errors in drawing it are ignored.
func (c *Console) progress(task string, percent int) {
	if c.begin(task, 100) {
		_ = c.bar.Set(percent)
	}
}

// tick counts one step of a task of unknown size.
func (c *Console) tick(task string) {
	if c.begin(task, -1, progressbar.OptionShowCount(), progressbar.OptionSetSpinnerChangeInterval(0)) {
		_ = c.bar.Add(1)
	}
}

func (c *Console) begin(task string, size int, options ...progressbar.Option) (drawn bool) {
	if task != c.task {
		c.endProgress()
		c.task = task
		if term.IsTerminal(int(c.stderr.Fd())) {
			options = append(options,
				progressbar.OptionSetWriter(c.stderr), progressbar.OptionSetDescription(task),
				progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false),
				progressbar.OptionThrottle(redrawInterval))
			c.bar = progressbar.NewOptions(size, options...)
		}
	}
	return c.bar != nil
}

const redrawInterval = 100 * time.Millisecond

func (c *Console) endProgress() {
	if c.bar != nil {
		_ = c.bar.Finish()
	}
	c.bar = nil
	c.task = ""
}

// count writes a number with its noun, whose plural must be regular.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
