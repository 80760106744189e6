package live_test

import (
	"flag"
	"testing"

	"meterbook/store/storetest"
)

var seed = flag.Uint64("seed", 1, "the seed of the property test")

func TestMain(m *testing.M) { storetest.Main(m) }
