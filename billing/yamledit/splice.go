package yamledit

import (
	"cmp"
	"slices"
	"strings"
)

// splice replaces a range of the text.
type splice struct {
	span
	text   string
	depth  int  // Of two additions at one place, the deeper goes first.
	writes slot // Two splices for one slot cannot be made together.
	edit   int  // Its index in the list given to EditAll.
}

type slot struct {
	in  *node
	key string
}

// Edit writes a value at a path or, if the value is empty, deletes the key.
type Edit struct {
	Path  Path
	Value Value
}

// EditAll makes edits to different keys, however many, while parsing the text only a few times. If one fails, it
// returns that one's index, and some of the others may have been made.
func (d *Document) EditAll(edits []Edit) (failed int, err error) {
	var writes, deletions []int
	for i, e := range edits {
		if e.Value == "" {
			deletions = append(deletions, i)
		} else {
			writes = append(writes, i)
		}
	}
	// Deletions come last, so that no mapping is emptied on the way.
	for _, waiting := range [][]int{writes, deletions} {
		for len(waiting) > 0 {
			splices := make([]splice, len(waiting))
			for n, i := range waiting {
				if splices[n], err = d.editing(edits[i]); err != nil {
					return i, err
				}
				splices[n].edit = i
			}
			splices, waiting = independent(splices)
			if err := d.apply(splices...); err != nil {
				return splices[0].edit, err
			}
		}
	}
	return 0, nil
}

func (d *Document) editing(e Edit) (splice, error) {
	if e.Value == "" {
		return d.deleting(e.Path)
	}
	return d.setting(e.Path, e.Value)
}

// independent returns the splices that can be made together, in the order of the text, and the edits that must wait.
func independent(all []splice) (together []splice, waiting []int) {
	slices.SortStableFunc(all, func(a, b splice) int { return cmp.Or(a.start-b.start, b.depth-a.depth) })
	written := map[slot]bool{}
	end := 0
	for _, s := range all {
		if s.start < end || written[s.writes] {
			waiting = append(waiting, s.edit)
			continue
		}
		together = append(together, s)
		written[s.writes] = true
		end = s.end
	}
	return together, waiting
}

func (d *Document) replace(start, end int, text string) error {
	return d.apply(splice{span: span{start, end}, text: text})
}

// apply makes splices that are in order. If the result is not valid YAML, it fails and leaves the document unchanged.
func (d *Document) apply(splices ...splice) error {
	var text strings.Builder
	from := 0
	for _, s := range splices {
		text.WriteString(d.text[from:s.start])
		text.WriteString(s.text)
		from = s.end
	}
	edited, err := Parse(text.String() + d.text[from:])
	if err == nil {
		*d = *edited
	}
	return err
}
