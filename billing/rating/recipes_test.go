package rating_test

import (
	"os"
	"regexp"
	"testing"

	"meterbook/billing/book"
	"meterbook/billing/rating"
)

func TestEveryRecipeLoadsAndPricesItsExamples(t *testing.T) {
	page, err := os.ReadFile("../../docs/recipes.md")
	if err != nil {
		t.Fatal(err)
	}
	recipes := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllSubmatch(page, -1)
	if headings := regexp.MustCompile("(?m)^## ").FindAll(page, -1); len(recipes) == 0 || len(recipes) != len(headings) {
		t.Fatalf("%d recipes have %d books", len(headings), len(recipes))
	}
	for i, recipe := range recipes {
		b, err := book.Load(recipe[1])
		if err != nil {
			t.Fatalf("recipe %d: %v", i+1, err)
		}
		if err := rating.CheckExamples(b); err != nil || len(b.Examples) == 0 || len(b.Warnings) > 0 {
			t.Errorf("%s has %d examples, the warnings %v and the error %v", b.Product, len(b.Examples), b.Warnings, err)
		}
	}
}
