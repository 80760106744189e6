package book_test

import (
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
)

func bookWithResource(text string) []byte {
	return []byte("product: p\nname: P\ntimezone: UTC\ncurrency: EUR\ncycle: day\nresource: " + text + "\ncharges:\n  base: {quantity: 1, price: 1}\n")
}

func TestTextsInFurtherLanguages(t *testing.T) {
	b, err := book.Load(bookWithResource("{en: job, plural: jobs, zh: 作业, de: Auftrag, de_plural: Aufträge, de-CH: Job, fr: tâche}"))
	if err != nil {
		t.Fatal(err)
	}
	for language, want := range map[billing.Language]string{
		"en": "job jobs", "de": "Auftrag Aufträge", "de-AT": "Auftrag Aufträge", "de-CH": "Job Job",
		"fr": "tâche tâche", "es": "job jobs", "zh-TW": "作业 作业",
	} {
		if got := b.Resource.In(language) + " " + b.Resource.Many(language); got != want {
			t.Errorf("%s: got %q, want %q", language, got, want)
		}
	}
}

func TestAKeyThatIsNoLanguageIsReported(t *testing.T) {
	for _, key := range []string{"cn", "zh-CN", "eng", "one", "DE", "plurl", "en_plural"} {
		_, err := book.Load(bookWithResource("{en: job, " + key + ": x}"))
		if err == nil || !strings.Contains(err.Error(), `unknown key "`+key+`"`) {
			t.Errorf("%s: got %v", key, err)
		}
	}
}
