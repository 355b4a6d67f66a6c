package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"toolchain/probes/internal/objects"
	"toolchain/probes/internal/workdir"
)

// object is probe_object, which manages objects/<name>. It can drift, vanish, and be imported by name or identity.
//
// Its private state says which call last wrote the object's state ("by") and what was last planned ("planned").
type object struct{}

func (object) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "probe_object"
}

func (object) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema.Attributes = attributes{
		"id":   id,
		"name": schema.StringAttribute{Required: true, PlanModifiers: []planmodifier.String{stringplanmodifier.RequiresReplace()}},
		"v":    schema.StringAttribute{Required: true},
	}
}

func (object) ValidateConfig(_ context.Context, req resource.ValidateConfigRequest, _ *resource.ValidateConfigResponse) {
	workdir.Trace("validate object name=%s", stringAt(req.Config.Raw, "name"))
}

func (object) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	action, subject := "update", req.State.Raw
	switch {
	case req.Plan.Raw.Equal(req.State.Raw):
		return
	case req.Plan.Raw.IsNull():
		action = "delete"
	case req.State.Raw.IsNull():
		action, subject = "create", req.Plan.Raw
	}
	workdir.Trace("plan %s object name=%s %s", action, stringAt(subject, "name"), caller(req.ProviderMeta))
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, "planned", quoted(action))...)
}

func (object) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	name, value := stringAt(req.Plan.Raw, "name"), stringAt(req.Plan.Raw, "v")
	workdir.Note("create object name=%s v=%s %s", name, value, caller(req.ProviderMeta))
	report(&resp.Diagnostics, objects.Write(name, value))
	resp.State.Raw = req.Plan.Raw
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("id"), name)...)
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, "by", quoted("create"))...)
	setIdentity(ctx, resp.Identity, name)
}

func (object) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	name := stringAt(req.State.Raw, "id")
	workdir.Trace("read object name=%s %s", name, caller(req.ProviderMeta))
	traceIdentity("read", req.Identity)
	setIdentity(ctx, resp.Identity, name)
	value, exists := objects.Read(name)
	if !exists {
		resp.State.RemoveResource(ctx)
		return
	}
	if before := stringAt(req.State.Raw, "v"); before != "" && before != value {
		resp.Diagnostics.Append(resp.Private.SetKey(ctx, "by", quoted("read"))...)
	}
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("name"), name)...)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("v"), value)...)
}

func (object) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	name, value := stringAt(req.Plan.Raw, "name"), stringAt(req.Plan.Raw, "v")
	workdir.Note("update object name=%s v=%s>%s by=%s planned=%s %s", name, stringAt(req.State.Raw, "v"), value,
		privateAt(ctx, req.Private, "by"), privateAt(ctx, req.Private, "planned"), caller(req.ProviderMeta))
	traceIdentity("update", req.Identity)
	report(&resp.Diagnostics, objects.Write(name, value))
	resp.State.Raw = req.Plan.Raw
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, "by", quoted("update"))...)
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, "planned", nil)...)
	setIdentity(ctx, resp.Identity, name)
}

func (object) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	name := stringAt(req.State.Raw, "name")
	workdir.Note("delete object name=%s by=%s planned=%s %s", name,
		privateAt(ctx, req.Private, "by"), privateAt(ctx, req.Private, "planned"), caller(req.ProviderMeta))
	traceIdentity("delete", req.Identity)
	report(&resp.Diagnostics, objects.Remove(name))
}

func (object) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	workdir.Trace("import object id=%s", req.ID)
	traceIdentity("import", req.Identity)
	resource.ImportStatePassthroughWithIdentity(ctx, path.Root("id"), path.Root(identityKey()), req, resp)
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, "by", quoted("import"))...)
}

func report(diagnostics *diag.Diagnostics, err error) {
	if err != nil {
		diagnostics.AddError(err.Error(), "")
	}
}
