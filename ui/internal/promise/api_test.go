package promise

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var add = flag.Bool("add", false, "list in api-next.txt what is exported beyond the release's api.txt")

func TestAPIOnlyGrowsAndOnPurpose(t *testing.T) {
	got, promised := api(exportedPackages(t)), readLines(t, "api.txt")
	for _, line := range without(promised, got) {
		t.Errorf("removed or changed since the release: %s", line)
	}
	if *released != "" && !t.Failed() {
		writeLines(t, "api.txt", got)
		promised = got
	}
	// Whether a struct is comparable follows from its private fields, so only a release promises it.
	added := slices.DeleteFunc(without(got, promised), func(line string) bool { return strings.HasSuffix(line, " comparable") })
	if (*add || *released != "") && !t.Failed() {
		writeLines(t, "api-next.txt", added)
	}
	if next := readLines(t, "api-next.txt"); !slices.Equal(added, next) {
		t.Errorf("newly exported: %q\nwithdrawn: %q\nif that is meant: go test ./ui/internal/promise -run API -add", without(added, next), without(next, added))
	}
}

// exportedPackages loads the compiler's description of the packages that other modules can import.
func exportedPackages(t *testing.T) (packages []*types.Package) {
	list := exec.Command("go", "list", "-export", "-f", `{{if ne .Name "main"}}{{.ImportPath}} {{.Export}}{{end}}`, "trophic/...")
	list.Stderr = os.Stderr
	listing, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
	for _, line := range lines(string(listing)) {
		path, file, _ := strings.Cut(line, " ")
		if file == "" || slices.Contains(strings.Split(path, "/"), "internal") { // a package of tests alone has no file
			continue
		}
		files[path] = file
		loaded, err := loader.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		packages = append(packages, loaded)
	}
	return packages
}

var internalType = regexp.MustCompile(`trophic/[\w/]*internal/[\w/]+\.\w+`)

// api lists what packages export, one feature to a line. An internal type goes by its
// exported alias, so it may move. Methods with other internal types are not promised.
func api(packages []*types.Package) (features []string) {
	aliases := map[string]string{}
	for _, pkg := range packages {
		for _, name := range pkg.Scope().Names() {
			object := pkg.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			if alias, ok := object.Type().(*types.Alias); ok && alias.Obj() == object {
				aliases[types.Unalias(alias).String()] = pkg.Path() + "." + name
			}
			for _, feature := range describe(object) {
				features = append(features, pkg.Path()+"."+name+feature)
			}
		}
	}
	for i, feature := range features {
		feature = internalType.ReplaceAllStringFunc(feature, func(name string) string {
			if alias, ok := aliases[name]; ok {
				return alias
			}
			return "INTERNAL"
		})
		name, rest, _ := strings.Cut(strings.TrimPrefix(feature, "trophic/"), " ")
		features[i] = name + " " + strings.ReplaceAll(rest, "trophic/sim/", "")
	}
	return sortedSet(slices.DeleteFunc(features, func(feature string) bool {
		return strings.Contains(feature, "method func") && strings.Contains(feature, "INTERNAL")
	}))
}

func describe(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf(" const %s = %s", object.Type(), object.Val())}
	case *types.Var:
		return []string{" var " + spell(object.Type())}
	case *types.Func:
		return []string{" " + spell(object.Type())}
	}
	return describeType(types.Unalias(object.Type()))
}

func describeType(typ types.Type) (features []string) {
	kind := spell(typ.Underlying())
	if structure, ok := typ.Underlying().(*types.Struct); ok {
		kind = "struct"
		for field := range structure.Fields() {
			if field.Exported() {
				features = append(features, "."+field.Name()+" field "+spell(field.Type()))
			}
			if field.Exported() && field.Embedded() {
				features = append(features, "."+field.Name()+" embedded")
			}
		}
	}
	if named, ok := typ.(*types.Named); ok {
		kind = constraints(named.TypeParams()) + kind
	}
	features = append(features, " type "+kind)
	if kind == "struct" && types.Comparable(typ) {
		features = append(features, " comparable")
	}
	for method := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
		name, receiver := method.Obj().Name(), " *method "
		if types.NewMethodSet(typ).Lookup(nil, name) != nil {
			receiver = " method "
		}
		if method.Obj().Exported() {
			features = append(features, "."+name+receiver+spell(method.Type()))
		}
	}
	return features
}

// spell leaves out the names of a function's parameters, which no caller depends on.
func spell(typ types.Type) string {
	signature, ok := typ.(*types.Signature)
	if !ok {
		return typ.String()
	}
	list := func(tuple *types.Tuple) string {
		var each []string
		for v := range tuple.Variables() {
			each = append(each, spell(v.Type()))
		}
		return strings.Join(each, ", ")
	}
	params := list(signature.Params())
	if signature.Variadic() {
		params += "..."
	}
	return fmt.Sprintf("func%s(%s) (%s)", constraints(signature.TypeParams()), params, list(signature.Results()))
}

func constraints(params *types.TypeParamList) (text string) {
	for param := range params.TypeParams() {
		text += fmt.Sprintf("[%s %s]", param, param.Constraint())
	}
	return text
}
