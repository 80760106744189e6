package store_test

import (
	"testing"

	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }
