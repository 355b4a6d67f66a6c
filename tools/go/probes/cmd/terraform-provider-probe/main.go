// The provider acme/probe, on the plugin framework. Its resources have unusual shapes,
// manage nothing, and note each create, update and delete in calls.txt.
//
// A file in the working directory switches a behaviour on:
//
//	fail  a create or an update fails part-way
//	warn  each kind of call gives a warning
//	big   a computed number needs 64 bits
//	v1    the schema of probe_upgraded is at version 1
package main

import (
	"context"
	"log"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"toolchain/probes/internal/workdir"
)

func main() {
	options := providerserver.ServeOpts{Address: "example.com/acme/probe"}
	if err := providerserver.Serve(context.Background(), func() provider.Provider { return probe{} }, options); err != nil {
		log.Fatal(err)
	}
}

func warn(diagnostics *diag.Diagnostics, call string) {
	if workdir.Flag("warn") {
		diagnostics.AddWarning("warn-"+call, "The case asked for this warning.")
	}
}

type probe struct{}

func (probe) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "probe"
}

func (probe) Schema(context.Context, provider.SchemaRequest, *provider.SchemaResponse) {}

func (probe) Configure(_ context.Context, _ provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	warn(&resp.Diagnostics, "configure")
}

func (probe) Resources(context.Context) (all []func() resource.Resource) {
	for _, each := range shapes() {
		all = append(all, func() resource.Resource { return each })
	}
	return all
}

func (probe) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{func() datasource.DataSource { return echo{} }}
}

// echo is a data source that returns its argument.
type echo struct{}

func (echo) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "probe_echo"
}

func (echo) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema.Attributes = map[string]schema.Attribute{"v": schema.StringAttribute{Optional: true}}
}

func (echo) Read(_ context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	resp.State.Raw = req.Config.Raw
	warn(&resp.Diagnostics, "data")
}
