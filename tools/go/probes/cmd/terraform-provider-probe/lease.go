package main

import (
	"context"
	"encoding/json"
	"os"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"toolchain/probes/internal/workdir"
)

const renewalInterval = 200 * time.Millisecond

// lease is the ephemeral resource probe_lease, whose token is "lease-<name>". It notes each call in calls.txt.
//
// It asks to be renewed as often as renewals says. From the last renewal until it is closed, the file
// renewed-<name> exists. The name "invalid" is refused when it is validated, and "taken" when it is opened.
type lease struct{}

// leaseState is all in private state, since Renew and Close are sent nothing else.
type leaseState struct {
	Name            string
	Renewed, Wanted int64
}

func (s leaseState) bytes() []byte {
	encoded, _ := json.Marshal(s)
	return encoded
}

func (s leaseState) renewAt() (never time.Time) {
	if s.Renewed < s.Wanted {
		return time.Now().Add(renewalInterval)
	}
	return never
}

func (lease) Metadata(_ context.Context, _ ephemeral.MetadataRequest, resp *ephemeral.MetadataResponse) {
	resp.TypeName = "probe_lease"
}

func (lease) Schema(_ context.Context, _ ephemeral.SchemaRequest, resp *ephemeral.SchemaResponse) {
	resp.Schema.Attributes = map[string]schema.Attribute{
		"name":     schema.StringAttribute{Required: true},
		"renewals": schema.Int64Attribute{Optional: true},
		"token":    schema.StringAttribute{Computed: true, Sensitive: true},
	}
}

func (lease) ValidateConfig(_ context.Context, req ephemeral.ValidateConfigRequest, resp *ephemeral.ValidateConfigResponse) {
	name := stringAt(req.Config.Raw, "name")
	workdir.Note("validate lease name=%s", name)
	if name == "invalid" {
		resp.Diagnostics.AddAttributeError(path.Root("name"), "bad lease name", "The case asked for this failure.")
	}
}

func (lease) Open(ctx context.Context, req ephemeral.OpenRequest, resp *ephemeral.OpenResponse) {
	var renewals types.Int64
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("renewals"), &renewals)...)
	state := leaseState{Name: stringAt(req.Config.Raw, "name"), Wanted: renewals.ValueInt64()}
	workdir.Note("open lease name=%s", state.Name)
	if state.Name == "taken" {
		resp.Diagnostics.AddError("the lease is taken", "The case asked for this failure.")
		return
	}
	resp.Diagnostics.Append(resp.Result.SetAttribute(ctx, path.Root("token"), "lease-"+state.Name)...)
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, "lease", state.bytes())...)
	resp.RenewAt = state.renewAt()
}

func (lease) Renew(ctx context.Context, req ephemeral.RenewRequest, resp *ephemeral.RenewResponse) {
	var state leaseState
	report(&resp.Diagnostics, json.Unmarshal([]byte(privateAt(ctx, req.Private, "lease")), &state))
	workdir.Note("renew lease name=%s renewed=%d", state.Name, state.Renewed)
	state.Renewed++
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, "lease", state.bytes())...)
	if resp.RenewAt = state.renewAt(); resp.RenewAt.IsZero() {
		report(&resp.Diagnostics, os.WriteFile("renewed-"+state.Name, nil, 0o644))
	}
}

func (lease) Close(ctx context.Context, req ephemeral.CloseRequest, resp *ephemeral.CloseResponse) {
	var state leaseState
	report(&resp.Diagnostics, json.Unmarshal([]byte(privateAt(ctx, req.Private, "lease")), &state))
	workdir.Note("close lease name=%s renewed=%d", state.Name, state.Renewed)
	_ = os.Remove("renewed-" + state.Name)
}
