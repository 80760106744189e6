package catalog_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/catalog"
)

func TestProductsWithAPositionComeFirst(t *testing.T) {
	withKey := func(name, key string) (*book.Book, error) {
		sample, err := book.Sample(name)
		if err != nil {
			return nil, err
		}
		return book.Load([]byte(sample.Source + "\n" + key))
	}
	var editions []*catalog.Edition
	for name, key := range map[string]string{"flink": "", "llm": "", "saas": "position: 10", "vps": "position: 2", "payments": "position: 10"} {
		b, err := withKey(name, key)
		if err != nil {
			t.Fatal(err)
		}
		editions = append(editions, &catalog.Edition{Book: b, Version: 1})
	}
	var got []string
	for _, e := range catalog.New(editions).Current(time.Time{}) {
		got = append(got, string(e.Product))
	}
	if fmt.Sprint(got) != "[vps payments saas flink llm]" {
		t.Errorf("the order is %v", got)
	}
	if _, err := withKey("llm", "position: 0"); err == nil || !strings.Contains(err.Error(), "from 1 to 9999") {
		t.Errorf("a position of 0 gives %v", err)
	}
}
