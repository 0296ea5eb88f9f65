package scene

import "slices"

// Raster divides a rectangle into Cols by Rows equal cells, numbered row by
// row from the corner (X0, Y0).
type Raster struct {
	X0, X1, Y0, Y1 float64
	Cols, Rows     int
}

// Index is the number of the cell that holds (x, y), or -1.
func (r Raster) Index(x, y float64) int {
	u, v := (x-r.X0)/(r.X1-r.X0), (y-r.Y0)/(r.Y1-r.Y0)
	if !(u >= 0 && u <= 1 && v >= 0 && v <= 1) || r.Cols <= 0 || r.Rows <= 0 {
		return -1
	}
	return min(int(v*float64(r.Rows)), r.Rows-1)*r.Cols + min(int(u*float64(r.Cols)), r.Cols-1)
}

// Corner is the point col cells across and row cells up from (X0, Y0).
func (r Raster) Corner(col, row float64) (x, y float64) {
	return r.X0 + (r.X1-r.X0)*col/float64(r.Cols), r.Y0 + (r.Y1-r.Y0)*row/float64(r.Rows)
}

// Center is the middle of cell i.
func (r Raster) Center(i int) (x, y float64) {
	return r.Corner(float64(i%r.Cols)+0.5, float64(i/r.Cols)+0.5)
}

// Hearts finds, for each class, the cell deepest inside it: where its tag
// belongs. It is -1 for a class with no cell.
func (r Regions) Hearts() []int {
	// Two sweeps give each cell's city-block distance to another class, a marked cell or the edge.
	depth := slices.Repeat([]int{len(r.Cells)}, len(r.Cells))
	for _, i := range r.Marked {
		depth[i] = 0
	}
	through := func(i, col, row int) int {
		if col < 0 || col >= r.Cols || row < 0 || row >= r.Rows || r.Cells[row*r.Cols+col] != r.Cells[i] {
			return 1
		}
		return depth[row*r.Cols+col] + 1
	}
	for i := range depth {
		col, row := i%r.Cols, i/r.Cols
		depth[i] = min(depth[i], through(i, col-1, row), through(i, col, row-1))
	}
	deepest := make([][]int, len(r.Classes))
	for i := len(depth) - 1; i >= 0; i-- {
		col, row := i%r.Cols, i/r.Cols
		depth[i] = min(depth[i], through(i, col+1, row), through(i, col, row+1))
		switch class := r.Cells[i]; {
		case class < 0:
		case len(deepest[class]) == 0 || depth[i] > depth[deepest[class][0]]:
			deepest[class] = append(deepest[class][:0], i)
		case depth[i] == depth[deepest[class][0]]:
			deepest[class] = append(deepest[class], i)
		}
	}
	hearts := make([]int, len(r.Classes))
	for class, cells := range deepest {
		hearts[class] = -1
		if len(cells) > 0 {
			hearts[class] = cells[len(cells)/2]
		}
	}
	return hearts
}
