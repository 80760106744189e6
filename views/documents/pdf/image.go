package pdf

import "github.com/signintech/gopdf"

// Image draws a PNG or a JPEG at the left margin, at a size in points.
func (d *Document) Image(file []byte, width, height float64) {
	image, err := gopdf.ImageHolderByBytes(file)
	if err != nil {
		d.check(err)
		return
	}
	d.Need(height)
	d.check(d.file.ImageByHolder(image, margin, d.y, &gopdf.Rect{W: width, H: height}))
	d.y += height
}
