// The provider acme/probesdk, on SDKv2 and protocol 5. It touches only the working directory,
// and notes its creates, updates and deletes in calls.txt. Each file here says what its types do.
//
// A file in the working directory switches a behaviour on:
//
//	fail    the create of probesdk_timed fails part-way
//	strict  the setting region has no default but PROBESDK_REGION
//	v1      the schema of probesdk_upgraded and the identity of probesdk_object are at version 1
//	trace   the calls that a client may repeat are noted in trace.txt
package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-go/tfprotov5"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"github.com/hashicorp/terraform-plugin-sdk/v2/plugin"
	"toolchain/probes/internal/slow"
)

func main() {
	plugin.Serve(&plugin.ServeOpts{GRPCProviderFunc: func() tfprotov5.ProviderServer {
		return stoppable{schema.NewGRPCProviderServer(provider())}
	}})
}

type stoppable struct{ *schema.GRPCProviderServer }

func (s stoppable) StopProvider(ctx context.Context, req *tfprotov5.StopProviderRequest) (*tfprotov5.StopProviderResponse, error) {
	slow.Stop()
	return s.GRPCProviderServer.StopProvider(ctx, req)
}
