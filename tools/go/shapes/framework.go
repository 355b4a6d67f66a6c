package main

import (
	"context"
	"encoding/json"
	"math/big"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	dataschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	providerschema "github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tfprotov5"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

func report(diagnostics *diag.Diagnostics, err error) {
	if err != nil {
		diagnostics.AddError(err.Error(), "")
	}
}

type attributes interface {
	GetAttribute(context.Context, path.Path, any) diag.Diagnostics
}

// Empty when it is null or unknown.
func stringOf(ctx context.Context, from attributes, name string) string {
	var value types.String
	from.GetAttribute(ctx, path.Root(name), &value)
	return value.ValueString()
}

type frameworkHalf struct{}

func (frameworkHalf) Metadata(_ context.Context, _ provider.MetadataRequest, response *provider.MetadataResponse) {
	response.TypeName = "shapes"
}

// The two halves must have the same configuration.
func (frameworkHalf) Schema(_ context.Context, _ provider.SchemaRequest, response *provider.SchemaResponse) {
	endpoint := providerschema.NestedBlockObject{Attributes: map[string]providerschema.Attribute{
		"service_name":  providerschema.StringAttribute{Optional: true},
		"extra_headers": providerschema.MapAttribute{Optional: true, ElementType: types.StringType},
	}}
	response.Schema = providerschema.Schema{
		Attributes: map[string]providerschema.Attribute{
			"region":       providerschema.StringAttribute{Optional: true},
			"access_token": providerschema.StringAttribute{Optional: true, Sensitive: true},
			"max_retries":  providerschema.Int64Attribute{Optional: true},
			"insecure":     providerschema.BoolAttribute{Optional: true},
			"allowed_zone": providerschema.SetAttribute{Optional: true, ElementType: types.StringType},
		},
		Blocks: map[string]providerschema.Block{"endpoint": providerschema.ListNestedBlock{NestedObject: endpoint}},
	}
}

func (frameworkHalf) Configure(ctx context.Context, request provider.ConfigureRequest, response *provider.ConfigureResponse) {
	connection, err := connect(stringOf(ctx, request.Config, "region"), stringOf(ctx, request.Config, "access_token"))
	report(&response.Diagnostics, err)
	response.ResourceData, response.DataSourceData = connection, connection
}

func (frameworkHalf) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{func() resource.Resource { return &bucket{} }}
}

func (frameworkHalf) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{func() datasource.DataSource { return &zones{} }}
}

// Creating it leaves a receipt in private state, and each later call notes whether that came back.
type bucket struct{ cloud }

type privateState interface {
	GetKey(context.Context, string) ([]byte, diag.Diagnostics)
}

func receipt(ctx context.Context, private privateState) string {
	if value, _ := private.GetKey(ctx, "receipt"); value == nil {
		return "private=lost"
	}
	return "private=kept"
}

func (*bucket) Metadata(_ context.Context, _ resource.MetadataRequest, response *resource.MetadataResponse) {
	response.TypeName = "shapes_bucket"
}

func (b *bucket) Configure(_ context.Context, request resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	b.cloud, _ = request.ProviderData.(cloud)
}

func (*bucket) Schema(_ context.Context, _ resource.SchemaRequest, response *resource.SchemaResponse) {
	type members = map[string]schema.Attribute
	text := schema.StringAttribute{Optional: true}
	texts := schema.SetAttribute{Optional: true, ElementType: types.StringType}
	response.Schema = schema.Schema{
		Version: 1,
		Attributes: members{
			"id":            schema.StringAttribute{Computed: true, PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()}},
			"name":          schema.StringAttribute{Required: true, PlanModifiers: []planmodifier.String{stringplanmodifier.RequiresReplace()}},
			"storage_class": schema.StringAttribute{Optional: true, Computed: true, Default: stringdefault.StaticString("standard")},
			"max_bytes":     schema.Int64Attribute{Optional: true},
			"sample_rate":   schema.Float64Attribute{Optional: true},
			"is_public":     schema.BoolAttribute{Optional: true},
			"signing_key":   schema.StringAttribute{Optional: true, Sensitive: true},
			"labels":        schema.MapAttribute{Optional: true, ElementType: types.StringType},
			"reader":        texts,
			"prefix":        schema.ListAttribute{Optional: true, ElementType: types.StringType},
			"tls_1_2_only":  schema.BoolAttribute{Optional: true},
			// Above 2^53, where a float loses it.
			"serial_number": schema.Int64Attribute{Computed: true},
		},
		Blocks: map[string]schema.Block{
			"versioning": schema.SingleNestedBlock{Attributes: members{"keep_days": schema.Int64Attribute{Optional: true}}},
			"timeouts":   schema.SingleNestedBlock{Attributes: members{"create": text, "delete": text}},
			"lifecycle_rule": schema.ListNestedBlock{NestedObject: schema.NestedBlockObject{
				Attributes: members{"key_prefix": text},
				Blocks: map[string]schema.Block{
					"transition": schema.SetNestedBlock{NestedObject: schema.NestedBlockObject{
						Attributes: members{"after_days": schema.Int64Attribute{Required: true}},
					}},
				},
			}},
			"access_policy": schema.SetNestedBlock{NestedObject: schema.NestedBlockObject{
				Attributes: members{"principal_id": text, "action": texts},
			}},
		},
	}
}

func (b *bucket) write(ctx context.Context, verb, detail string, plan tfsdk.Plan, state *tfsdk.State) error {
	id := "bucket-" + stringOf(ctx, plan, "name")
	made := tfsdk.State{Schema: plan.Schema, Raw: plan.Raw}
	made.SetAttribute(ctx, path.Root("id"), id)
	made.SetAttribute(ctx, path.Root("serial_number"), int64(1<<53+1))
	err := b.save(verb, id, detail, asJSON(made.Raw))
	if err == nil {
		state.Raw = made.Raw
	}
	return err
}

func (b *bucket) Create(ctx context.Context, request resource.CreateRequest, response *resource.CreateResponse) {
	report(&response.Diagnostics, b.write(ctx, "create", "private=new", request.Plan, &response.State))
	response.Diagnostics.Append(response.Private.SetKey(ctx, "receipt", []byte(`{"issued":true}`))...)
}

func (b *bucket) Update(ctx context.Context, request resource.UpdateRequest, response *resource.UpdateResponse) {
	report(&response.Diagnostics, b.write(ctx, "update", receipt(ctx, request.Private), request.Plan, &response.State))
}

func (b *bucket) Read(ctx context.Context, request resource.ReadRequest, response *resource.ReadResponse) {
	text, err := b.load(stringOf(ctx, request.State, "id"))
	if text != nil {
		response.State.Raw, err = tfprotov5.RawState{JSON: text}.Unmarshal(request.State.Raw.Type())
	} else if err == nil {
		response.State.RemoveResource(ctx)
	}
	report(&response.Diagnostics, err)
}

func (b *bucket) Delete(ctx context.Context, request resource.DeleteRequest, response *resource.DeleteResponse) {
	report(&response.Diagnostics, b.remove(stringOf(ctx, request.State, "id"), receipt(ctx, request.Private)))
}

func (b *bucket) UpgradeState(ctx context.Context) map[int64]resource.StateUpgrader {
	var current resource.SchemaResponse
	b.Schema(ctx, resource.SchemaRequest{}, &current)
	upgrade := func(ctx context.Context, request resource.UpgradeStateRequest, response *resource.UpgradeStateResponse) {
		response.State.Raw = request.State.Raw
		report(&response.Diagnostics, note("upgrade %s from=0", stringOf(ctx, request.State, "id")))
	}
	return map[int64]resource.StateUpgrader{0: {PriorSchema: &current.Schema, StateUpgrader: upgrade}}
}

func asJSON(value tftypes.Value) any {
	var (
		members map[string]tftypes.Value
		items   []tftypes.Value
		number  big.Float
		text    string
		flag    bool
	)
	switch {
	case value.IsNull():
		return nil
	case value.As(&members) == nil:
		object := map[string]any{}
		for name, member := range members {
			object[name] = asJSON(member)
		}
		return object
	case value.As(&items) == nil:
		list := []any{}
		for _, item := range items {
			list = append(list, asJSON(item))
		}
		return list
	case value.As(&number) == nil:
		return json.Number(number.Text('f', -1))
	case value.As(&text) == nil:
		return text
	}
	return value.As(&flag) == nil && flag
}

type zones struct{ cloud }

func (*zones) Metadata(_ context.Context, _ datasource.MetadataRequest, response *datasource.MetadataResponse) {
	response.TypeName = "shapes_zones"
}

func (z *zones) Configure(_ context.Context, request datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	z.cloud, _ = request.ProviderData.(cloud)
}

func (*zones) Schema(_ context.Context, _ datasource.SchemaRequest, response *datasource.SchemaResponse) {
	response.Schema = dataschema.Schema{Attributes: map[string]dataschema.Attribute{
		"zone_name": dataschema.SetAttribute{Computed: true, ElementType: types.StringType},
	}}
}

func (z *zones) Read(ctx context.Context, _ datasource.ReadRequest, response *datasource.ReadResponse) {
	response.Diagnostics.Append(response.State.SetAttribute(ctx, path.Root("zone_name"), []string{z.region + "-b", z.region + "-a"})...)
}
