package explorer

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestReloadFollowsTheFileOfASeries(t *testing.T) {
	folder := t.TempDir()
	table := write(t, filepath.Join(folder, "rain.csv"), "t,rain\n0,1\n1,1\n")
	path := write(t, filepath.Join(folder, "wet.toml"), `equations = "x' = x*(rain - x)"
initial = { x = 1 }
series = { rain = { file = "rain.csv", beyond = "hold" } }`)
	scenario(t, path, func(t *testing.T, u user) {
		u.wait(time.Second).sees("x persists").lacks("Reloaded")
		if err := os.Remove(table); err != nil {
			t.Fatal(err)
		}
		u.wait(time.Second).sees("The file has an error", "rain.csv")
		write(t, table, "t,rain\n0,-1\n1,-1\n")
		u.wait(time.Second).sees("Reloaded wet.toml", "x dies out")
	})
}
