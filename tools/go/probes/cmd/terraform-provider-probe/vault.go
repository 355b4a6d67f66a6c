package main

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"toolchain/probes/internal/workdir"
)

// vault is probe_vault. It notes its write-only arguments: at the top, in a nested attribute and in blocks.
type vault struct{ inert }

func (vault) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "probe_vault"
}

func (vault) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	account := attributes{"name": text, "pw_wo": writeOnly}
	resp.Schema.Attributes = attributes{
		"id":    id,
		"v":     text,
		"pw_wo": writeOnly,
		"admin": schema.SingleNestedAttribute{Optional: true, Attributes: account},
	}
	resp.Schema.Blocks = map[string]schema.Block{
		"user": schema.ListNestedBlock{NestedObject: schema.NestedBlockObject{Attributes: account}},
	}
}

func (vault) Create(_ context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	workdir.Note("create vault %s", passwords(req.Config.Raw))
	resp.State.Raw = fillUnknowns(req.Plan.Raw)
}

func (vault) Update(_ context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	workdir.Note("update vault %s", passwords(req.Config.Raw))
	resp.State.Raw = req.Plan.Raw
}

func passwords(config tftypes.Value) string {
	var members map[string]tftypes.Value
	var users []tftypes.Value
	_ = config.As(&members)
	_ = members["user"].As(&users)
	var words []string
	for _, user := range users {
		words = append(words, stringAt(user, "pw_wo"))
	}
	return fmt.Sprintf("v=%s pw=%s admin=%s users=%v", stringAt(config, "v"), stringAt(config, "pw_wo"), stringAt(members["admin"], "pw_wo"), words)
}
