package commands

import (
	"context"
	"fmt"
	"log/slog"

	"meterbook/billing"
	"meterbook/views/locale"
)

// Translations is the flag that adds languages and rewords messages.
type Translations struct {
	Locales string `placeholder:"DIR" help:"Add languages or reword messages with the files in this folder, like active.de.yaml."`
}

// InstallLocales loads the folder, if one is given, for the whole process, and logs its warnings.
func (t Translations) InstallLocales(ctx context.Context) error {
	if t.Locales == "" {
		return nil
	}
	catalog, warnings, err := locale.Load(t.Locales)
	if err != nil {
		return fmt.Errorf("loading --locales: %w", err)
	}
	for _, w := range warnings {
		slog.WarnContext(ctx, "problem in a message file", "file", w.File, "id", w.ID, "problem", w.Problem)
	}
	locale.Install(catalog)
	return nil
}

// Locales groups the commands for translators.
type Locales struct {
	Export localesExport `cmd:"" help:"Print a built-in message file, to translate or reword."`
	Check  localesCheck  `cmd:"" help:"Check a folder of message files, and count what is translated."`
}

type localesExport struct {
	Language billing.Language `arg:"" default:"en" help:"en (the default) or zh."`
}

func (c *localesExport) Run(console *Console) error {
	file, err := locale.BuiltInFile(c.Language)
	if err != nil {
		return err
	}
	_, err = console.Write(file)
	return err
}

type localesCheck struct {
	Dir string `arg:"" help:"The folder that you give to --locales."`
}

func (c *localesCheck) Run(console *Console) error {
	catalog, warnings, err := locale.Load(c.Dir)
	if err != nil {
		return err
	}
	for _, code := range catalog.Languages() {
		own, all := catalog.Translated(code)
		console.printf("%s: %d of %d messages", code, own, all)
	}
	for _, w := range warnings {
		console.logf("%s", w)
	}
	if len(warnings) > 0 {
		return fmt.Errorf("problems found in %s: %d", c.Dir, len(warnings))
	}
	return nil
}
