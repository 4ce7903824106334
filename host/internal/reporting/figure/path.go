package figure

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
)

// tolerance is how far, in points, an SVG's line may pass from a point that it skips: a seventh of a curve's width.
const tolerance = 0.2

// writePathData writes a path as SVG's attribute d has it.
func writePathData(out *bytes.Buffer, path vg.Path) error {
	var line []r2.Vec
	for _, part := range path {
		if part.Type != vg.LineComp {
			writeLine(out, line)
			line = line[:0]
		}
		switch {
		case part.Type == vg.MoveComp, part.Type == vg.LineComp:
			line = append(line, r2.Vec{X: part.Pos.X.Points(), Y: part.Pos.Y.Points()})
		case part.Type == vg.CloseComp:
			out.WriteByte('z')
		case part.Type == vg.ArcComp && part.Angle == 2*math.Pi: // which SVG draws as two halves
			radius := units(part.Radius)
			fmt.Fprintf(out, "M%d %d", units(part.Pos.X)+radius, -units(part.Pos.Y))
			fmt.Fprintf(out, "a%[1]d %[1]d 0 1 0 -%[2]d 0a%[1]d %[1]d 0 1 0 %[2]d 0", radius, 2*radius)
		default:
			return errors.New("no figure has curves but circles")
		}
	}
	writeLine(out, line)
	return nil
}

// writeLine writes where a line starts, and then its steps, which have fewer digits than their ends.
func writeLine(out *bytes.Buffer, line []r2.Vec) {
	if len(line) < 2 {
		return
	}
	x := units(vg.Length(line[0].X))
	y := -units(vg.Length(line[0].Y))
	fmt.Fprintf(out, "M%d %dl", x, y)
	for _, corner := range corners(nil, line) {
		right := units(vg.Length(corner.X)) - x
		down := -units(vg.Length(corner.Y)) - y
		writeNumber(out, right)
		writeNumber(out, down)
		x += right
		y += down
	}
}

// writeNumber needs no space before a minus sign.
func writeNumber(out *bytes.Buffer, number int) {
	if number >= 0 {
		out.WriteByte(' ')
	}
	out.WriteString(strconv.Itoa(number))
}

// corners appends the points after a line's first that keep it within the tolerance (Douglas and Peucker, 1973).
// The point farthest from the segment between the ends splits the line in two, until none is too far.
func corners(kept, line []r2.Vec) []r2.Vec {
	last := len(line) - 1
	farthest, distance := 0, tolerance
	for i := 1; i < last; i++ {
		own := distanceToSegment(line[i], line[0], line[last])
		if own > distance {
			farthest, distance = i, own
		}
	}
	if farthest == 0 {
		return append(kept, line[last])
	}
	kept = corners(kept, line[:farthest+1])
	return corners(kept, line[farthest:])
}

func distanceToSegment(point, start, end r2.Vec) float64 {
	segment := r2.Sub(end, start)
	offset := r2.Sub(point, start)
	if segment == (r2.Vec{}) {
		return r2.Norm(offset)
	}
	along := r2.Dot(offset, segment) / r2.Norm2(segment)
	nearest := r2.Scale(max(0, min(1, along)), segment)
	return r2.Norm(r2.Sub(offset, nearest))
}
