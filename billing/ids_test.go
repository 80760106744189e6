package billing

import (
	"strings"
	"testing"
)

func TestIDFromName(t *testing.T) {
	for name, want := range map[string]string{
		"prod": "prod-x7", "My Shop / EU": "my-shop-eu-x7", "数据 仓库": "数据-仓库-x7", "..": "x7",
		strings.Repeat("a", 39) + " b": strings.Repeat("a", 39) + "-x7", strings.Repeat("é", 100): strings.Repeat("é", 40) + "-x7",
	} {
		if got := IDFromName(name, "x7"); got != want {
			t.Errorf("%q gives %q, want %q", name, got, want)
		}
	}
}
