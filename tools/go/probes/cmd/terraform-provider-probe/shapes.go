package main

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/int64planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"toolchain/probes/internal/workdir"
)

// A shape is the resource type probe_<name>, which has an unusual schema and manages nothing.
type shape struct {
	name       string
	attributes attributes
	blocks     map[string]schema.Block
}

func shapes() []shape {
	numericID := schema.Int64Attribute{Computed: true, PlanModifiers: []planmodifier.Int64{int64planmodifier.UseStateForUnknown()}}
	return []shape{
		{name: "plain", attributes: attributes{"id": id, "v": text, "stamp": computed}},
		{name: "noid", attributes: attributes{"v": text}},
		{name: "intid", attributes: attributes{"id": numericID, "v": text}},
		{name: "ownid", attributes: attributes{"id": schema.StringAttribute{Required: true}, "v": text}},
		{name: "movingid", attributes: attributes{"id": computed, "v": text}},
		{name: "ownurn", attributes: attributes{"id": id, "v": text, "urn": computed}},
		{name: "writeonly", attributes: attributes{"id": id, "v": text, "pw_wo": schema.StringAttribute{Optional: true, WriteOnly: true}}},
		{name: "dynamic", attributes: attributes{"id": id, "v": text, "body": schema.DynamicAttribute{Optional: true}}},
		{name: "upgraded", attributes: attributes{"id": id, "v": text}},
		{name: "undeletable", attributes: attributes{"id": id, "v": text}},
		{name: "single", attributes: attributes{"id": id, "v": text}, blocks: map[string]schema.Block{
			"opts":     schema.SingleNestedBlock{Attributes: attributes{"a_b": text}},
			"timeouts": schema.SingleNestedBlock{Attributes: attributes{"create": text, "read": text}},
		}},
	}
}

func (s shape) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "probe_" + s.name
}

func (s shape) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{Attributes: s.attributes, Blocks: s.blocks}
	if s.name == "upgraded" && workdir.Flag("v1") {
		resp.Schema.Version = 1
	}
}

func (s shape) UpgradeState(context.Context) map[int64]resource.StateUpgrader {
	return map[int64]resource.StateUpgrader{0: {
		PriorSchema: &schema.Schema{Attributes: s.attributes, Blocks: s.blocks},
		StateUpgrader: func(ctx context.Context, req resource.UpgradeStateRequest, resp *resource.UpgradeStateResponse) {
			resp.State.Raw = req.State.Raw
			resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("v"), "upgraded-"+stringAt(req.State.Raw, "v"))...)
		},
	}}
}

func (shape) ValidateConfig(_ context.Context, _ resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	warn(&resp.Diagnostics, "validate")
}

func (s shape) ModifyPlan(_ context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	warn(&resp.Diagnostics, "plan")
	if s.name == "undeletable" && req.Plan.Raw.IsNull() {
		resp.Diagnostics.AddError("refuses to be destroyed", "This is said while planning.")
	}
}

func (s shape) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	workdir.Note("create %s v=%s%s", s.name, stringAt(req.Plan.Raw, "v"), s.received(ctx, req.Config))
	resp.State.Raw = fillUnknowns(req.Plan.Raw)
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, "etag", []byte(`"e1"`))...)
	warn(&resp.Diagnostics, "create")
	if workdir.Flag("fail") {
		resp.Diagnostics.AddError("made, but never became ready", "The case asked for this failure.")
	}
}

func (shape) Read(_ context.Context, _ resource.ReadRequest, resp *resource.ReadResponse) {
	warn(&resp.Diagnostics, "read")
}

func (s shape) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	etag, _ := req.Private.GetKey(ctx, "etag")
	before, after := stringAt(req.State.Raw, "v"), stringAt(req.Plan.Raw, "v")
	workdir.Note("update %s v=%s>%s%s private=%s", s.name, before, after, s.received(ctx, req.Config), etag)
	resp.State.Raw = fillUnknowns(req.Plan.Raw)
	if workdir.Flag("fail") {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("v"), "half")...)
		resp.Diagnostics.AddError("half updated", "The case asked for this failure.")
	}
}

// Only probe_plain notes its private state, so that a case about another shape fails for one reason.
func (s shape) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	switch s.name {
	case "plain":
		etag, _ := req.Private.GetKey(ctx, "etag")
		workdir.Note("delete %s v=%s private=%s", s.name, stringAt(req.State.Raw, "v"), etag)
	case "intid":
		var id types.Int64
		resp.Diagnostics.Append(req.State.GetAttribute(ctx, path.Root("id"), &id)...)
		workdir.Note("delete %s id=%d", s.name, id.ValueInt64())
	default:
		workdir.Note("delete %s v=%s", s.name, stringAt(req.State.Raw, "v"))
	}
}

// received describes the argument that is special to this shape, as it reached the provider.
func (s shape) received(ctx context.Context, config tfsdk.Config) string {
	switch s.name {
	case "writeonly":
		return " pw=" + stringAt(config.Raw, "pw_wo")
	case "dynamic":
		var body types.Dynamic
		config.GetAttribute(ctx, path.Root("body"), &body)
		return fmt.Sprintf(" body=%s", body)
	}
	return ""
}
