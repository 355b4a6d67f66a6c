package main

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"toolchain/probes/internal/workdir"
)

// faulty is probe_faulty. Its argument fault says what goes wrong:
//
//	invalid-plan         it plans another v than the configuration has
//	inconsistent-result  its create returns another v than it planned
//	refuse-validate      an error quotes the port of the last rule block, and has its path
//	refuse-plan          the same, when it plans
//	refuse-create        the same, when it creates
//	crash                its create panics
type faulty struct{ inert }

func (faulty) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "probe_faulty"
}

func (faulty) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema.Attributes = attributes{"id": id, "v": text, "fault": text}
	resp.Schema.Blocks = map[string]schema.Block{
		"rule": schema.ListNestedBlock{NestedObject: schema.NestedBlockObject{Attributes: attributes{"port": text}}},
	}
}

func (faulty) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	if stringAt(req.Config.Raw, "fault") == "refuse-validate" {
		refuse(ctx, req.Config, &resp.Diagnostics)
	}
}

func (faulty) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	switch stringAt(req.Config.Raw, "fault") {
	case "invalid-plan":
		resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("v"), "other")...)
	case "refuse-plan":
		refuse(ctx, req.Config, &resp.Diagnostics)
	}
}

func (faulty) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	workdir.Note("create faulty v=%s", stringAt(req.Plan.Raw, "v"))
	fault := stringAt(req.Config.Raw, "fault")
	switch fault {
	case "crash":
		panic("the case asked for this crash")
	case "refuse-create":
		refuse(ctx, req.Config, &resp.Diagnostics)
		return
	}
	resp.State.Raw = fillUnknowns(req.Plan.Raw)
	if fault == "inconsistent-result" {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("v"), "other")...)
	}
}

func (faulty) Delete(_ context.Context, req resource.DeleteRequest, _ *resource.DeleteResponse) {
	workdir.Note("delete faulty v=%s", stringAt(req.State.Raw, "v"))
}

func refuse(ctx context.Context, config tfsdk.Config, diagnostics *diag.Diagnostics) {
	var rules types.List
	var port types.String
	config.GetAttribute(ctx, path.Root("rule"), &rules)
	at := path.Root("rule").AtListIndex(len(rules.Elements()) - 1).AtName("port")
	config.GetAttribute(ctx, at, &port)
	if !port.IsUnknown() {
		diagnostics.AddAttributeError(at, "bad port", fmt.Sprintf("%q is not a port.", port.ValueString()))
	}
}
