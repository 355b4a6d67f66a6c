// A Terraform provider for tests, with every form of attribute and block that protocol 6 has. Its one resource stores
// what it is given. It lives in the time provider's module for the sake of the same framework.
package main

import (
	"context"
	"log"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

type echo struct{}

func (echo) Metadata(_ context.Context, _ provider.MetadataRequest, response *provider.MetadataResponse) {
	response.TypeName = "echo"
}
func (echo) Schema(context.Context, provider.SchemaRequest, *provider.SchemaResponse)          {}
func (echo) Configure(context.Context, provider.ConfigureRequest, *provider.ConfigureResponse) {}
func (echo) DataSources(context.Context) []func() datasource.DataSource                        { return nil }
func (echo) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{func() resource.Resource { return store{} }}
}
func (echo) Functions(context.Context) []func() function.Function {
	return []func() function.Function{func() function.Function { return last{} }}
}

type store struct{}

func (store) Metadata(_ context.Context, _ resource.MetadataRequest, response *resource.MetadataResponse) {
	response.TypeName = "echo_store"
}

func (store) Schema(_ context.Context, _ resource.SchemaRequest, response *resource.SchemaResponse) {
	inner := map[string]schema.Attribute{
		"port_number": schema.Int64Attribute{Optional: true},
		"alias":       schema.SetAttribute{Optional: true, ElementType: types.StringType},
	}
	nested := schema.NestedAttributeObject{Attributes: inner}
	block := schema.NestedBlockObject{Attributes: inner}
	pair := types.ObjectType{AttrTypes: map[string]attr.Type{"the_key": types.StringType, "entry": types.ListType{ElemType: types.BoolType}}}
	response.Schema = schema.Schema{
		Attributes: map[string]schema.Attribute{
			"id":            schema.StringAttribute{Computed: true},
			"name":          schema.StringAttribute{Optional: true},
			"anything":      schema.DynamicAttribute{Optional: true},
			"policy":        schema.ListAttribute{Optional: true, ElementType: types.NumberType},
			"matrix":        schema.ListAttribute{Optional: true, ElementType: types.SetType{ElemType: types.StringType}},
			"typed_object":  schema.ObjectAttribute{Optional: true, AttributeTypes: pair.AttrTypes},
			"typed_map":     schema.MapAttribute{Optional: true, ElementType: pair},
			"nested_single": schema.SingleNestedAttribute{Optional: true, Attributes: inner},
			"nested_list":   schema.ListNestedAttribute{Optional: true, NestedObject: nested},
			"nested_set":    schema.SetNestedAttribute{Optional: true, NestedObject: nested},
			"nested_map":    schema.MapNestedAttribute{Optional: true, NestedObject: nested},
		},
		Blocks: map[string]schema.Block{
			"single_block": schema.SingleNestedBlock{Attributes: inner},
			"list_block":   schema.ListNestedBlock{NestedObject: block},
			"set_block":    schema.SetNestedBlock{NestedObject: block},
		},
	}
}

func (store) Create(ctx context.Context, request resource.CreateRequest, response *resource.CreateResponse) {
	response.State.Raw = request.Plan.Raw
	response.State.SetAttribute(ctx, path.Root("id"), "stored")
}

func (store) Update(ctx context.Context, request resource.UpdateRequest, response *resource.UpdateResponse) {
	response.State.Raw = request.Plan.Raw
	response.State.SetAttribute(ctx, path.Root("id"), "stored")
}

func (store) Read(context.Context, resource.ReadRequest, *resource.ReadResponse)       {}
func (store) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

// Gives the last of any number of values of any type.
type last struct{}

func (last) Metadata(_ context.Context, _ function.MetadataRequest, response *function.MetadataResponse) {
	response.Name = "last"
}

func (last) Definition(_ context.Context, _ function.DefinitionRequest, response *function.DefinitionResponse) {
	response.Definition = function.Definition{
		VariadicParameter: function.DynamicParameter{Name: "values", AllowNullValue: true},
		Return:            function.DynamicReturn{},
	}
}

func (last) Run(ctx context.Context, request function.RunRequest, response *function.RunResponse) {
	var values []types.Dynamic
	response.Error = request.Arguments.Get(ctx, &values)
	if len(values) == 0 {
		response.Error = function.NewFuncError("There is no last value of none.")
		return
	}
	response.Error = response.Result.Set(ctx, values[len(values)-1])
}

func main() {
	options := providerserver.ServeOpts{Address: "registry.terraform.io/test/echo"}
	if err := providerserver.Serve(context.Background(), func() provider.Provider { return echo{} }, options); err != nil {
		log.Fatal(err)
	}
}
