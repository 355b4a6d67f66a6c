package main

import (
	"context"

	"github.com/hashicorp/go-cty/cty"
	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"toolchain/probes/internal/workdir"
)

// vault notes its write-only arguments, at the top and in blocks.
func vault() *schema.Resource {
	note := func(operation string) func(context.Context, *schema.ResourceData, any) diag.Diagnostics {
		return func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			config := data.GetRawConfig()
			var users []string
			for _, user := range config.GetAttr("user").AsValueSlice() {
				users = append(users, password(user))
			}
			workdir.Note("%s vault v=%s pw=%s users=%v", operation, data.Get("v"), password(config), users)
			data.SetId("obj")
			return nil
		}
	}
	writeOnly := &schema.Schema{Type: schema.TypeString, Optional: true, WriteOnly: true}
	return &schema.Resource{
		Schema: attributes{
			"v":     text(),
			"pw_wo": writeOnly,
			"user":  {Type: schema.TypeList, Optional: true, Elem: &schema.Resource{Schema: attributes{"name": text(), "pw_wo": writeOnly}}},
		},
		CreateContext: note("create"),
		ReadContext:   schema.NoopContext,
		UpdateContext: note("update"),
		DeleteContext: schema.NoopContext,
	}
}

func password(object cty.Value) string {
	if word := object.GetAttr("pw_wo"); !word.IsNull() {
		return word.AsString()
	}
	return ""
}
