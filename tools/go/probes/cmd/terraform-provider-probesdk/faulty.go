package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/go-cty/cty"
	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"toolchain/probes/internal/workdir"
)

// faulty breaks the rules of planning in ways that a client must put up with from this SDK: it plans a default for
// size, which is not computed, and word in lower case. Its argument fault says what else goes wrong:
//
//	inconsistent-result  its create returns another v than it planned
//	refuse-validate      an error quotes the port of the last rule block, and has its path
//	refuse-plan          the same, when it plans
//	refuse-create        the same, when it creates
//	crash                its create panics
func faulty() *schema.Resource {
	return &schema.Resource{
		Schema: attributes{
			"v":     text(),
			"fault": text(),
			"size":  {Type: schema.TypeInt, Optional: true, Default: 3},
			"word":  {Type: schema.TypeString, Optional: true, StateFunc: func(word any) string { return strings.ToLower(word.(string)) }},
			"rule":  {Type: schema.TypeList, Optional: true, Elem: &schema.Resource{Schema: attributes{"port": text()}}},
		},
		ValidateRawResourceConfigFuncs: []schema.ValidateRawResourceConfigFunc{
			func(_ context.Context, req schema.ValidateResourceConfigFuncRequest, resp *schema.ValidateResourceConfigFuncResponse) {
				resp.Diagnostics = refusal(req.RawConfig, "refuse-validate")
			},
		},
		CustomizeDiff: func(_ context.Context, diff *schema.ResourceDiff, _ any) error {
			if refused := refusal(diff.GetRawConfig(), "refuse-plan"); refused != nil {
				return refused[0].AttributePath.NewErrorf("%s: %s", refused[0].Summary, refused[0].Detail)
			}
			return nil
		},
		CreateContext: createFaulty,
		ReadContext:   schema.NoopContext,
		UpdateContext: schema.NoopContext,
		DeleteContext: func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			workdir.Note("delete faulty v=%s", data.Get("v"))
			return nil
		},
	}
}

func createFaulty(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
	workdir.Note("create faulty v=%s size=%d word=%s", data.Get("v"), data.Get("size"), data.Get("word"))
	if refused := refusal(data.GetRawConfig(), "refuse-create"); refused != nil {
		return refused
	}
	data.SetId("obj")
	switch data.Get("fault") {
	case "crash":
		panic("the case asked for this crash")
	case "inconsistent-result":
		return diag.FromErr(data.Set("v", "other"))
	}
	return nil
}

// refusal is the error about the last port, if the configuration asks for this fault.
func refusal(config cty.Value, fault string) diag.Diagnostics {
	if config.IsNull() || !config.GetAttr("fault").RawEquals(cty.StringVal(fault)) || !config.GetAttr("rule").IsWhollyKnown() {
		return nil
	}
	rules := config.GetAttr("rule").AsValueSlice()
	last := len(rules) - 1
	return diag.Diagnostics{{
		Summary:       "bad port",
		Detail:        fmt.Sprintf("%q is not a port.", rules[last].GetAttr("port").AsString()),
		AttributePath: cty.GetAttrPath("rule").IndexInt(last).GetAttr("port"),
	}}
}
