package stories_test

import (
	"testing"

	"meterbook/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }
