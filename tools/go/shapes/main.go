// A Terraform provider for tests, whose objects are files. One half is written with SDKv2 and the other with the plugin
// framework, as in the large cloud providers. It speaks protocol 5.
//
// In the working directory, an object is objects/<region>/<id>.json, and calls.txt has a line for each create, update,
// delete and upgrade of state.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov5/tf5server"
	"github.com/hashicorp/terraform-plugin-mux/tf5muxserver"
)

// What a configured provider works on. An object is found only through a provider of its own region.
type cloud struct{ region string }

func connect(region, token string) (cloud, error) {
	if region == "" {
		region = "home"
	}
	if region == "vault" && token != "made-up-token" {
		return cloud{}, errors.New("the region vault needs its token")
	}
	return cloud{region}, nil
}

func (c cloud) file(id string) string {
	return filepath.Join("objects", c.region, id+".json")
}

// Gives nil when there is no such object.
func (c cloud) load(id string) ([]byte, error) {
	text, err := os.ReadFile(c.file(id))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return text, err
}

func (c cloud) save(verb, id, detail string, object any) error {
	if _, err := os.Stat(c.file(id)); (err == nil) == (verb == "create") {
		return fmt.Errorf("cannot %s %s in %s: exists is %t", verb, id, c.region, err == nil)
	}
	text, err := json.MarshalIndent(object, "", "  ")
	if err != nil {
		return err
	}
	return errors.Join(
		os.MkdirAll(filepath.Dir(c.file(id)), 0o755),
		os.WriteFile(c.file(id), append(text, '\n'), 0o644),
		note("%s %s/%s %s", verb, c.region, id, detail),
	)
}

func (c cloud) remove(id, detail string) error {
	return errors.Join(os.Remove(c.file(id)), note("delete %s/%s %s", c.region, id, detail))
}

func note(format string, values ...any) error {
	file, err := os.OpenFile("calls.txt", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, format+"\n", values...)
	return errors.Join(err, file.Close())
}

func main() {
	mux, err := tf5muxserver.NewMuxServer(context.Background(), sdkHalf().GRPCProvider, providerserver.NewProtocol5(frameworkHalf{}))
	if err == nil {
		err = tf5server.Serve("registry.terraform.io/test/shapes", mux.ProviderServer)
	}
	if err != nil {
		log.Fatal(err)
	}
}
