package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"toolchain/probes/internal/slow"
	"toolchain/probes/internal/workdir"
)

// waiting is probesdk_slow. Its create lasts until the file wait_for exists. StopProvider makes it fail part-way.
func waiting() *schema.Resource {
	return &schema.Resource{
		Schema: attributes{"wait_for": {Type: schema.TypeString, Required: true, ForceNew: true}},
		CreateContext: func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			data.SetId("obj")
			return diag.FromErr(slow.Create(data.Get("wait_for").(string)))
		},
		ReadContext: schema.NoopContext,
		DeleteContext: func(context.Context, *schema.ResourceData, any) diag.Diagnostics {
			workdir.Note("delete slow")
			return nil
		},
	}
}
