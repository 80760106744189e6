package book_test

import (
	"errors"
	"testing"

	"meterbook/billing/book"
)

func FuzzLoad(f *testing.F) {
	for _, name := range []string{"starter", "azure-scheduler", "flink"} {
		f.Add([]byte(sample(f, name).Source))
	}
	for _, c := range mistakes {
		f.Add([]byte(head + c.yaml))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		b, err := book.Load(file)
		if err == nil {
			if again, err := book.Load([]byte(b.Source)); err != nil || again.Source != b.Source {
				t.Fatalf("the stored text loads otherwise: %v", err)
			}
			return
		}
		problems, _ := errors.AsType[book.Problems](err)
		if len(problems) == 0 || problems[0].Line < 1 || problems[0].Column < 1 {
			t.Fatalf("%v has no place", err)
		}
	})
}
