package main

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"toolchain/probes/internal/workdir"
)

// moved is probe_moved. A moved block can make one of a probe_plain or a probesdk_timed, whose v becomes its value.
type moved struct{ inert }

func (moved) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "probe_moved"
}

func (moved) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema.Attributes = attributes{"id": id, "value": text, "origin": id}
}

func (moved) MoveState(context.Context) []resource.StateMover {
	return []resource.StateMover{{StateMover: move}}
}

func move(ctx context.Context, req resource.MoveStateRequest, resp *resource.MoveStateResponse) {
	if req.SourceTypeName != "probe_plain" && req.SourceTypeName != "probesdk_timed" {
		return
	}
	var source struct{ ID, V *string }
	report(&resp.Diagnostics, json.Unmarshal(req.SourceRawState.JSON, &source))
	// The registry's host is left out, as clients have different defaults.
	_, address, _ := strings.Cut(req.SourceProviderAddress, "/")
	origin := fmt.Sprintf("%s %s version %d", address, req.SourceTypeName, req.SourceSchemaVersion)
	workdir.Trace("move from %s", origin)
	for name, value := range map[string]*string{"id": source.ID, "value": source.V, "origin": &origin} {
		resp.Diagnostics.Append(resp.TargetState.SetAttribute(ctx, path.Root(name), value)...)
	}
	etag := strings.Trim(privateAt(ctx, req.SourcePrivate, "etag"), `"`)
	resp.Diagnostics.Append(resp.TargetPrivate.SetKey(ctx, "etag", quoted("moved-"+etag))...)
}

func (moved) Create(_ context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	workdir.Note("create moved value=%s", stringAt(req.Plan.Raw, "value"))
	resp.State.Raw = fillUnknowns(req.Plan.Raw)
}

func (moved) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	before, after := stringAt(req.State.Raw, "value"), stringAt(req.Plan.Raw, "value")
	workdir.Note("update moved value=%s>%s private=%s", before, after, privateAt(ctx, req.Private, "etag"))
	resp.State.Raw = req.Plan.Raw
}

func (moved) Delete(ctx context.Context, req resource.DeleteRequest, _ *resource.DeleteResponse) {
	workdir.Note("delete moved value=%s private=%s", stringAt(req.State.Raw, "value"), privateAt(ctx, req.Private, "etag"))
}
