package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"toolchain/probes/internal/objects"
	"toolchain/probes/internal/workdir"
)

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

// lookup is the data source probe_object. It fails when the object is missing, and its result secret is sensitive.
type lookup struct{}

func (lookup) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "probe_object"
}

func (lookup) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema.Attributes = map[string]schema.Attribute{
		"name":   schema.StringAttribute{Required: true},
		"v":      schema.StringAttribute{Computed: true},
		"secret": schema.StringAttribute{Computed: true, Sensitive: true},
	}
}

func (lookup) ValidateConfig(_ context.Context, req datasource.ValidateConfigRequest, resp *datasource.ValidateConfigResponse) {
	name := stringAt(req.Config.Raw, "name")
	workdir.Trace("validate data name=%s", name)
	if strings.Contains(name, " ") {
		resp.Diagnostics.AddAttributeError(path.Root("name"), "bad name", fmt.Sprintf("%q has a space.", name))
	}
}

func (lookup) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	name := stringAt(req.Config.Raw, "name")
	workdir.Trace("data object name=%s %s", name, caller(req.ProviderMeta))
	value, exists := objects.Read(name)
	if !exists {
		resp.Diagnostics.AddError("no such object", fmt.Sprintf("Nothing is named %q.", name))
		return
	}
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("v"), value)...)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("secret"), "hush-"+name)...)
}
