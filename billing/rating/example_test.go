package rating_test

import (
	"strings"
	"testing"

	"meterbook/billing/book"
	"meterbook/billing/rating"
)

func TestSampleExamples(t *testing.T) {
	for _, name := range book.SampleNames() {
		t.Run(name, func(t *testing.T) {
			b, err := book.Sample(name)
			if err != nil {
				t.Fatal(err)
			}
			if len(b.Examples) == 0 {
				t.Fatal("the sample has no examples")
			}
			if err := rating.CheckExamples(b); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestAWrongExampleIsReportedAtItsLine(t *testing.T) {
	starter, _ := book.Sample("starter")
	b, err := book.Load([]byte(strings.Replace(starter.Source, "price: 0.09", "price: 0.9", 1)))
	if err != nil {
		t.Fatal(err)
	}
	err = rating.CheckExamples(b)
	if err == nil || !strings.Contains(err.Error(), `column 5: the example "A busy day": transfer comes to 9, not 0.9`) {
		t.Fatalf("got %v", err)
	}
}
