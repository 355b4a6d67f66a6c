package main

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"toolchain/probes/internal/workdir"
)

// tagged is probe_tagged. It plans tags_all by itself, from its tags and the provider's default_tags.
type tagged struct{ inert }

func (tagged) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "probe_tagged"
}

func (tagged) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema.Attributes = attributes{
		"id":       id,
		"tags":     schema.MapAttribute{Optional: true, ElementType: types.StringType},
		"tags_all": schema.MapAttribute{Computed: true, ElementType: types.StringType},
	}
}

func (tagged) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() {
		return
	}
	var tags types.Map
	resp.Diagnostics.Append(req.Plan.GetAttribute(ctx, path.Root("tags"), &tags)...)
	all := types.MapUnknown(types.StringType)
	if !tags.IsUnknown() && !configured.DefaultTags.IsUnknown() {
		merged := configured.DefaultTags.Elements()
		maps.Copy(merged, tags.Elements())
		all = types.MapValueMust(types.StringType, merged)
	}
	resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("tags_all"), all)...)
}

func (tagged) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	workdir.Note("create tagged tags_all=%s", allTags(ctx, req.Plan))
	resp.State.Raw = fillUnknowns(req.Plan.Raw)
}

func (tagged) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	workdir.Note("update tagged tags_all=%s", allTags(ctx, req.Plan))
	resp.State.Raw = req.Plan.Raw
}

func allTags(ctx context.Context, plan tfsdk.Plan) (all types.Map) {
	plan.GetAttribute(ctx, path.Root("tags_all"), &all)
	return all
}
