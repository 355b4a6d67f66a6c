// The provider acme/probe, on the plugin framework and protocol 6. It touches only the working directory,
// and notes each create, update and delete in calls.txt. Each file here says what its types do.
//
// A file in the working directory switches a behaviour on:
//
//	fail   a create or an update of a shape fails part-way
//	warn   each kind of call gives a warning
//	big    a computed number needs 64 bits
//	v1     the schema of probe_upgraded and the identity of probe_object are at version 1
//	trace  the calls that a client may repeat are noted in trace.txt
package main

import (
	"context"
	"log"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"toolchain/probes/internal/slow"
)

func main() {
	serve := func() tfprotov6.ProviderServer { return stoppable{providerserver.NewProtocol6(probe{})()} }
	if err := tf6server.Serve("example.com/acme/probe", serve); err != nil {
		log.Fatal(err)
	}
}

type stoppable struct{ tfprotov6.ProviderServer }

func (s stoppable) StopProvider(ctx context.Context, req *tfprotov6.StopProviderRequest) (*tfprotov6.StopProviderResponse, error) {
	slow.Stop()
	return s.ProviderServer.StopProvider(ctx, req)
}
