package commands

import (
	"runtime"
	"runtime/debug"
)

// release is set by `make release`, through the linker.
var release string

// BuildVersion returns the release's name, or else the module version that Go recorded.
func BuildVersion() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Version prints the version.
type Version struct{}

// Run prints the version with the platform.
func (Version) Run(console *Console) error {
	console.printf("meterbook %s %s %s/%s", BuildVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return nil
}
