package main

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"toolchain/probes/internal/workdir"
)

// tagged plans tags_all by itself, from its tags and the provider's default_tags.
func tagged() *schema.Resource {
	note := func(operation string) func(context.Context, *schema.ResourceData, any) diag.Diagnostics {
		return func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			workdir.Note("%s tagged tags_all=%v", operation, data.Get("tags_all"))
			data.SetId("obj")
			return nil
		}
	}
	return &schema.Resource{
		Schema: attributes{
			"tags":     {Type: schema.TypeMap, Optional: true, Elem: &schema.Schema{Type: schema.TypeString}},
			"tags_all": {Type: schema.TypeMap, Optional: true, Computed: true, Elem: &schema.Schema{Type: schema.TypeString}},
		},
		CustomizeDiff: func(_ context.Context, diff *schema.ResourceDiff, configured any) error {
			if !diff.GetRawConfig().GetAttr("tags").IsWhollyKnown() {
				return diff.SetNewComputed("tags_all")
			}
			all := maps.Clone(configured.(settings).defaultTags)
			maps.Copy(all, diff.Get("tags").(map[string]any))
			return diff.SetNew("tags_all", all)
		},
		CreateContext: note("create"),
		ReadContext:   schema.NoopContext,
		UpdateContext: note("update"),
		DeleteContext: schema.NoopContext,
	}
}
