package api

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"meterbook/store/storetest"
)

func page(name string) string { return string(storetest.Must(os.ReadFile("../../docs/" + name))) }

// The test stands in for the blocks that run the meterbook command, and a shell runs the rest.
func TestTheIntegrationGuidePrintsWhatItSays(t *testing.T) {
	t.Parallel()
	for _, tool := range []string{"sh", "curl", "jq"} {
		if _, err := exec.LookPath(tool); err != nil {
			storetest.Lacking(t, tool+" is not installed")
		}
	}
	guide := page("integration.md")
	s := serve(storetest.SQLite(t, regexp.MustCompile(`--sandbox (\S+)`).FindStringSubmatch(guide)[1]))
	var script, want strings.Builder
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(guide, -1) {
		if strings.Contains(block[1], "meterbook ") {
			continue
		}
		script.WriteString(block[1])
		for line := range strings.Lines(block[1]) {
			if printed, found := strings.CutPrefix(line, "# "); found {
				want.WriteString(printed)
			}
		}
	}
	shell := exec.CommandContext(t.Context(), "sh", "-euc", script.String())
	shell.Dir = t.TempDir()
	shell.Env = []string{"PATH=" + os.Getenv("PATH"), "URL=" + s.server.URL, "KEY=" + string(s.key)}
	s.OK(os.WriteFile(filepath.Join(shell.Dir, "book.yaml"), []byte(sample("starter")), 0o600))
	if got, err := shell.CombinedOutput(); err != nil || string(got) != want.String() || len(got) == 0 {
		t.Errorf("%v: the guide printed\n%s\nand says\n%s", err, got, want.String())
	}
}

func TestTheReferenceNamesEveryOperation(t *testing.T) {
	t.Parallel()
	reference := strings.ReplaceAll(page("api.md"), " "+prefix+"/", " /")
	for _, o := range new(server).operations() {
		if !strings.Contains(reference, "`"+o.route+"`") {
			t.Errorf("docs/api.md lacks `%s`", o.route)
		}
	}
}
