// Package presets holds the built-in models: the papers, and a library of
// classics. Each is an ordinary model file, so a new one needs no Go code. A
// number before the file's name, as in 1-name.toml, sets its place in lists.
package presets

import (
	"embed"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"trophic/sim/model"
)

//go:embed *.toml classics
var files embed.FS

type entry struct {
	name string
	load func() *model.Model
}

// Files are parsed on first use, so that a command pays for one model only.
var (
	papers  = sync.OnceValue(func() []entry { return list("*.toml") })
	entries = sync.OnceValue(func() []entry { return slices.Concat(papers(), list("classics/*.toml")) })
)

var rank = regexp.MustCompile(`^\d+-`)

func list(pattern string) []entry {
	var found []entry
	names := must(fs.Glob(files, pattern))
	// 10 comes after 9.
	slices.SortStableFunc(names, func(a, b string) int { return len(rank.FindString(path.Base(a))) - len(rank.FindString(path.Base(b))) })
	for _, file := range names {
		name := rank.ReplaceAllString(path.Base(file), "")
		found = append(found, entry{
			strings.TrimSuffix(name, ".toml"),
			sync.OnceValue(func() *model.Model { return must(model.Parse(name, must(files.ReadFile(file)))) }),
		})
	}
	return found
}

// must is safe here: the files are part of the program, and a test reads them all.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Names lists the built-in models, papers first. The first is the default.
func Names() []string {
	var names []string
	for _, e := range entries() {
		names = append(names, e.name)
	}
	return names
}

// Model returns the named built-in model, the same value at every call.
func Model(name string) (*model.Model, error) {
	if i := slices.Index(Names(), name); i >= 0 {
		return entries()[i].load(), nil
	}
	return nil, model.Unknown("model", name, Names())
}

// All returns the built-in models in the order of Names.
func All() []*model.Model { return load(entries()) }

// Papers returns the models that are not among the classics.
func Papers() []*model.Model { return load(papers()) }

func load(entries []entry) []*model.Model {
	models := make([]*model.Model, len(entries))
	for i, e := range entries {
		models[i] = e.load()
	}
	return models
}
