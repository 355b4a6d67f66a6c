// The provider acme/scripted, on terraform-plugin-go with no SDK. It is a valid and deterministic provider for any
// schema, which manages nothing. It adds each call, with its arguments, to calls.jsonl.
//
// It reads these files in the working directory:
//
//	schema.json  the protocol, 5 or 6, and the resource types: see script
//	drift.json   if it exists, what a read finds by label: "changed" or "gone"
//
// Every type must have a computed string id, and a required string label that tells its resources apart.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"github.com/hashicorp/terraform-plugin-go/tfprotov5"
	"github.com/hashicorp/terraform-plugin-go/tfprotov5/tf5server"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"github.com/hashicorp/terraform-plugin-mux/tf6to5server"
)

const address = "example.com/acme/scripted"

func main() {
	if err := serve(); err != nil {
		log.Fatal(err)
	}
}

func serve() error {
	var provider server
	if err := readJSON("schema.json", &provider.script); err != nil {
		return err
	}
	version6 := func() tfprotov6.ProviderServer { return provider }
	if provider.script.Protocol == 6 {
		return tf6server.Serve(address, version6)
	}
	version5, err := tf6to5server.DowngradeServer(context.Background(), version6)
	if err != nil {
		return err
	}
	return tf5server.Serve(address, func() tfprotov5.ProviderServer { return version5 })
}

func readJSON(name string, into any) error {
	content, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	return json.Unmarshal(content, into)
}

// must is for what only a faulty client or script can cause. The client shows the panic.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
