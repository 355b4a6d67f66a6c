package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"toolchain/probes/internal/workdir"
)

// The identity of probesdk_object is its name, under "name" at version 0 and under "key" at version 1.
func identityKey() string {
	if workdir.Flag("v1") {
		return "key"
	}
	return "name"
}

func identity() *schema.ResourceIdentity {
	identity := &schema.ResourceIdentity{SchemaFunc: func() attributes {
		return attributes{identityKey(): {Type: schema.TypeString, RequiredForImport: true}}
	}}
	if workdir.Flag("v1") {
		identity.Version = 1
		identity.IdentityUpgraders = []schema.IdentityUpgrader{{
			Type: tftypes.Object{AttributeTypes: map[string]tftypes.Type{"name": tftypes.String}},
			Upgrade: func(_ context.Context, prior map[string]any, _ any) (map[string]any, error) {
				workdir.Trace("identity upgrade name=%s", prior["name"])
				return map[string]any{"key": prior["name"]}, nil
			},
		}}
	}
	return identity
}

func setIdentity(data *schema.ResourceData) error {
	identity, err := data.Identity()
	if err != nil {
		return err
	}
	return identity.Set(identityKey(), data.Id())
}

// traceIdentity notes the identity that a call was sent, if any.
func traceIdentity(call string, data *schema.ResourceData) {
	if identity, err := data.Identity(); err == nil {
		if name, isSet := identity.GetOk(identityKey()); isSet {
			workdir.Trace("identity %s %s=%s", call, identityKey(), name)
		}
	}
}
