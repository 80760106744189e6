package admin_test

import (
	"testing"

	"meterbook/web/webtest"
)

func TestMain(m *testing.M) { webtest.Main(m) }
