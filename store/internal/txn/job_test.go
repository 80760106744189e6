package txn

import (
	"errors"
	"slices"
	"testing"
)

func TestOneBadItemHoldsUpNoOther(t *testing.T) {
	var written, failed []int
	write := func(items []int) error {
		if slices.Contains(items, 2) {
			return errors.New("a bad item")
		}
		written = append(written, items...)
		return nil
	}
	err := TogetherOrAlone(t.Context(), []int{1, 2, 3}, write, func(item int, _ error) error {
		failed = append(failed, item)
		return nil
	})
	if err != nil || !slices.Equal(written, []int{1, 3}) || !slices.Equal(failed, []int{2}) {
		t.Errorf("wrote %v and reported %v, with the error %v", written, failed, err)
	}
}
