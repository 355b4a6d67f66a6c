package main

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/metaschema"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"toolchain/probes/internal/workdir"
)

// probe refuses the region "nowhere" when it validates, and the token "expired" when it is configured.
type probe struct{}

type settings struct {
	Region      types.String `tfsdk:"region"`
	Token       types.String `tfsdk:"token"`
	DefaultTags types.Map    `tfsdk:"default_tags"`
}

// The framework makes a new resource for each call, but a process has one configuration.
var configured settings

// caller describes the provider's settings and the module's provider_meta.
func caller(meta tfsdk.Config) string {
	return fmt.Sprintf("region=%s token=%s module=%s", show(configured.Region), show(configured.Token), stringAt(meta.Raw, "module"))
}

func warn(diagnostics *diag.Diagnostics, call string) {
	if workdir.Flag("warn") {
		diagnostics.AddWarning("warn-"+call, "The case asked for this warning.")
	}
}

func (probe) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "probe"
}

func (probe) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema.Attributes = map[string]schema.Attribute{
		"region":       schema.StringAttribute{Optional: true},
		"token":        schema.StringAttribute{Optional: true, Sensitive: true},
		"default_tags": schema.MapAttribute{Optional: true, ElementType: types.StringType},
	}
}

func (probe) MetaSchema(_ context.Context, _ provider.MetaSchemaRequest, resp *provider.MetaSchemaResponse) {
	resp.Schema.Attributes = map[string]metaschema.Attribute{"module": metaschema.StringAttribute{Optional: true}}
}

func (probe) ValidateConfig(_ context.Context, req provider.ValidateConfigRequest, resp *provider.ValidateConfigResponse) {
	region := stringAt(req.Config.Raw, "region")
	workdir.Trace("validate provider region=%s", region)
	if region == "nowhere" {
		resp.Diagnostics.AddAttributeError(path.Root("region"), "no such region", `There is no region "nowhere".`)
	}
}

func (probe) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	warn(&resp.Diagnostics, "configure")
	resp.Diagnostics.Append(req.Config.Get(ctx, &configured)...)
	workdir.Trace("configure region=%s token=%s", show(configured.Region), show(configured.Token))
	if configured.Token.ValueString() == "expired" {
		resp.Diagnostics.AddError("could not sign in", "The token is no longer valid.")
	}
}

func (probe) Resources(context.Context) []func() resource.Resource {
	all := []resource.Resource{object{}, moved{}, tagged{}, vault{}, faulty{}, waiting{}}
	for _, each := range shapes() {
		all = append(all, each)
	}
	return constructors(all...)
}

func (probe) DataSources(context.Context) []func() datasource.DataSource {
	return constructors[datasource.DataSource](echo{}, lookup{})
}

func (probe) EphemeralResources(context.Context) []func() ephemeral.EphemeralResource {
	return constructors[ephemeral.EphemeralResource](lease{})
}

func (probe) Functions(context.Context) []func() function.Function {
	return constructors[function.Function](readFile{}, describe{})
}

func constructors[T any](values ...T) (all []func() T) {
	for _, each := range values {
		all = append(all, func() T { return each })
	}
	return all
}
