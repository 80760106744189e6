package book

import (
	"embed"
	"fmt"
	"io/fs"
	"strings"
)

//go:embed samples/*.yaml
var samples embed.FS

// SampleNames lists the books that ship with the program.
func SampleNames() []string {
	files, _ := samples.ReadDir("samples") // The folder is embedded, so it is there.
	return names(files, func(f fs.DirEntry) string { return strings.TrimSuffix(f.Name(), ".yaml") })
}

// Sample loads a book that ships with the program.
func Sample(name string) (*Book, error) {
	file, err := samples.ReadFile("samples/" + name + ".yaml")
	if err != nil {
		return nil, fmt.Errorf("unknown sample book %q; %s", name, suggest(name, SampleNames()))
	}
	return Load(file)
}
