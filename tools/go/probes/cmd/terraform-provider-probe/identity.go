package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"toolchain/probes/internal/workdir"
)

// The identity of probe_object is its name, under "name" at version 0 and under "key" at version 1.
func identityKey() string {
	if workdir.Flag("v1") {
		return "key"
	}
	return "name"
}

func identityWith(key string) identityschema.Schema {
	return identityschema.Schema{Attributes: map[string]identityschema.Attribute{
		key: identityschema.StringAttribute{RequiredForImport: true},
	}}
}

func (object) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = identityWith(identityKey())
	if workdir.Flag("v1") {
		resp.IdentitySchema.Version = 1
	}
}

func (object) UpgradeIdentity(context.Context) map[int64]resource.IdentityUpgrader {
	prior := identityWith("name")
	return map[int64]resource.IdentityUpgrader{0: {
		PriorSchema: &prior,
		IdentityUpgrader: func(ctx context.Context, req resource.UpgradeIdentityRequest, resp *resource.UpgradeIdentityResponse) {
			name := stringAt(req.Identity.Raw, "name")
			workdir.Trace("identity upgrade name=%s", name)
			setIdentity(ctx, resp.Identity, name)
		},
	}}
}

func setIdentity(ctx context.Context, identity *tfsdk.ResourceIdentity, name string) {
	members := map[string]tftypes.Value{identityKey(): tftypes.NewValue(tftypes.String, name)}
	identity.Raw = tftypes.NewValue(identity.Schema.Type().TerraformType(ctx), members)
}

// traceIdentity notes the identity that a call was sent, if any.
func traceIdentity(call string, identity *tfsdk.ResourceIdentity) {
	if identity != nil && !identity.Raw.IsNull() {
		workdir.Trace("identity %s %s=%s", call, identityKey(), stringAt(identity.Raw, identityKey()))
	}
}
