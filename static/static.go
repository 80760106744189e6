// Package static holds the files that pages load. Nothing comes from another host.
package static

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"sync"
)

//go:embed css files
var embedded embed.FS

// files has each file by name. The style sheets are joined, in order, into style.css.
var files = sync.OnceValue(func() map[string][]byte {
	all := map[string][]byte{}
	// Reading embedded files cannot fail.
	names, _ := fs.Glob(embedded, "*/*")
	for _, name := range names {
		content, _ := embedded.ReadFile(name)
		if path.Dir(name) == "css" {
			name = "style.css"
		}
		all[path.Base(name)] = append(all[path.Base(name)], content...)
	}
	return all
})

var version = sync.OnceValue(func() string {
	hash := sha256.New()
	_, _ = fmt.Fprint(hash, files()) // Maps print in the order of their keys.
	return fmt.Sprintf("%.5x", hash.Sum(nil))
})

// File returns a file's content, or nil if there is no such file.
func File(name string) []byte { return files()[name] }

// URL returns a file's path with a hash of all the files, so a browser can cache it indefinitely.
func URL(name string) string { return "/static/" + name + "?v=" + version() }
