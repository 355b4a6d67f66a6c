package main

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"toolchain/probes/internal/workdir"
)

// timed notes in calls.txt the timeout that each operation was given.
// If there is a file named fail, its create fails after it has set the id.
func timed() *schema.Resource {
	note := func(operation string, data *schema.ResourceData) {
		workdir.Note("%s v=%s timeout=%s", operation, data.Get("v"), data.Timeout(operation))
	}
	hour := time.Hour
	return &schema.Resource{
		Schema:   map[string]*schema.Schema{"v": {Type: schema.TypeString, Optional: true}},
		Timeouts: &schema.ResourceTimeout{Create: &hour, Update: &hour, Delete: &hour},
		CreateContext: func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			note(schema.TimeoutCreate, data)
			data.SetId("obj")
			if workdir.Flag("fail") {
				return diag.Errorf("made, but never became ready")
			}
			return nil
		},
		ReadContext: schema.NoopContext,
		UpdateContext: func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			note(schema.TimeoutUpdate, data)
			return nil
		},
		DeleteContext: func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			note(schema.TimeoutDelete, data)
			return nil
		},
	}
}
