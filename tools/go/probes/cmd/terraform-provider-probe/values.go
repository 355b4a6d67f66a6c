package main

import (
	"context"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"toolchain/probes/internal/workdir"
)

type attributes = map[string]schema.Attribute

var (
	text      = schema.StringAttribute{Optional: true}
	computed  = schema.StringAttribute{Computed: true}
	writeOnly = schema.StringAttribute{Optional: true, WriteOnly: true}
	id        = schema.StringAttribute{Computed: true, PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()}}
)

// inert is embedded by a resource that has nothing to read or delete, and whose update does as planned.
type inert struct{}

func (inert) Read(context.Context, resource.ReadRequest, *resource.ReadResponse) {}

func (inert) Update(_ context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	resp.State.Raw = fillUnknowns(req.Plan.Raw)
}

func (inert) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

// show gives "" for a null and "?" for an unknown.
func show(value types.String) string {
	if value.IsUnknown() {
		return "?"
	}
	return value.ValueString()
}

// privateAt gives a key of private state, as JSON.
func privateAt(ctx context.Context, private interface {
	GetKey(context.Context, string) ([]byte, diag.Diagnostics)
}, key string) string {
	value, _ := private.GetKey(ctx, key)
	return string(value)
}

func quoted(text string) []byte {
	return []byte(strconv.Quote(text))
}

// stringAt gives a string attribute of an object, or "" if it is null or unknown.
func stringAt(object tftypes.Value, name string) (text string) {
	var members map[string]tftypes.Value
	if object.As(&members) == nil && members[name].IsKnown() {
		_ = members[name].As(&text)
	}
	return text
}

// fillUnknowns turns a plan into a state: an unknown string becomes "made-<v>", and a number 42.
func fillUnknowns(plan tftypes.Value) tftypes.Value {
	state, _ := tftypes.Transform(plan, func(_ *tftypes.AttributePath, value tftypes.Value) (tftypes.Value, error) {
		switch {
		case value.IsKnown():
			return value, nil
		case !value.Type().Is(tftypes.Number):
			return tftypes.NewValue(tftypes.String, "made-"+stringAt(plan, "v")), nil
		case workdir.Flag("big"):
			return tftypes.NewValue(tftypes.Number, int64(1234567890123456789)), nil
		}
		return tftypes.NewValue(tftypes.Number, 42), nil
	})
	return state
}
