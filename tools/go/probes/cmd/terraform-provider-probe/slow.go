package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"toolchain/probes/internal/slow"
	"toolchain/probes/internal/workdir"
)

// waiting is probe_slow. Its create lasts until the file wait_for exists. StopProvider makes it fail part-way.
type waiting struct{ inert }

func (waiting) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "probe_slow"
}

func (waiting) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema.Attributes = attributes{"id": id, "wait_for": schema.StringAttribute{Required: true}, "pw_wo": writeOnly}
}

func (waiting) Create(_ context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	resp.State.Raw = fillUnknowns(req.Plan.Raw)
	report(&resp.Diagnostics, slow.Create(stringAt(req.Plan.Raw, "wait_for")))
}

func (waiting) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {
	workdir.Note("delete slow")
}
