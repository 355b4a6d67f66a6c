// The Kubernetes provider. Its own main package embeds two generated files that its Go module lacks, so this one
// reads them from beside the executable, where the toolchain script puts them.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/pulumi/pulumi-kubernetes/provider/v4/pkg/provider"
	"github.com/pulumi/pulumi-kubernetes/provider/v4/pkg/version"
)

func besideExecutable(name string) []byte {
	executable, err := os.Executable()
	if err == nil {
		executable, err = filepath.EvalSymlinks(executable)
	}
	if err != nil {
		log.Fatal(err)
	}
	data, err := os.ReadFile(filepath.Join(filepath.Dir(executable), name))
	if err != nil {
		log.Fatal(err)
	}
	return data
}

func main() {
	schema := besideExecutable("kubernetes-schema.json")
	mapping := besideExecutable("kubernetes-terraform-mapping.json")
	provider.Serve("kubernetes", version.Version, schema, mapping)
}
