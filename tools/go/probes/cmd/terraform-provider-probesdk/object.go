package main

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/validation"
	"toolchain/probes/internal/objects"
	"toolchain/probes/internal/workdir"
)

// object manages objects/<name>. It can drift, vanish, and be imported by name or identity.
func object() *schema.Resource {
	return &schema.Resource{
		Schema: attributes{
			"name": {Type: schema.TypeString, Required: true, ForceNew: true},
			"v":    {Type: schema.TypeString, Required: true},
		},
		Identity: identity(),
		Importer: &schema.ResourceImporter{StateContext: importObject},
		CreateContext: func(_ context.Context, data *schema.ResourceData, configured any) diag.Diagnostics {
			data.SetId(data.Get("name").(string))
			workdir.Note("create object name=%s v=%s %s", data.Id(), data.Get("v"), caller(data, configured))
			return diag.FromErr(errors.Join(objects.Write(data.Id(), data.Get("v").(string)), setIdentity(data)))
		},
		ReadContext: func(_ context.Context, data *schema.ResourceData, configured any) diag.Diagnostics {
			workdir.Trace("read object name=%s %s", data.Id(), caller(data, configured))
			traceIdentity("read", data)
			value, exists := objects.Read(data.Id())
			if !exists {
				data.SetId("")
				return nil
			}
			return diag.FromErr(errors.Join(data.Set("name", data.Id()), data.Set("v", value), setIdentity(data)))
		},
		UpdateContext: func(_ context.Context, data *schema.ResourceData, configured any) diag.Diagnostics {
			before, after := data.GetChange("v")
			workdir.Note("update object name=%s v=%s>%s %s", data.Id(), before, after, caller(data, configured))
			traceIdentity("update", data)
			return diag.FromErr(errors.Join(objects.Write(data.Id(), after.(string)), setIdentity(data)))
		},
		DeleteContext: func(_ context.Context, data *schema.ResourceData, configured any) diag.Diagnostics {
			workdir.Note("delete object name=%s %s", data.Id(), caller(data, configured))
			traceIdentity("delete", data)
			return diag.FromErr(objects.Remove(data.Id()))
		},
	}
}

func importObject(ctx context.Context, data *schema.ResourceData, configured any) ([]*schema.ResourceData, error) {
	workdir.Trace("import object id=%s", data.Id())
	traceIdentity("import", data)
	return schema.ImportStatePassthroughWithIdentity(identityKey())(ctx, data, configured)
}

// lookup is the data source probesdk_object. It fails when the object is missing, and its result secret is sensitive.
func lookup() *schema.Resource {
	return &schema.Resource{
		Schema: attributes{
			"name":   {Type: schema.TypeString, Required: true, ValidateFunc: validation.StringDoesNotContainAny(" ")},
			"v":      {Type: schema.TypeString, Computed: true},
			"secret": {Type: schema.TypeString, Computed: true, Sensitive: true},
		},
		ReadContext: func(_ context.Context, data *schema.ResourceData, configured any) diag.Diagnostics {
			data.SetId(data.Get("name").(string))
			workdir.Trace("data object name=%s %s", data.Id(), caller(data, configured))
			value, exists := objects.Read(data.Id())
			if !exists {
				return diag.Errorf("no such object")
			}
			return diag.FromErr(errors.Join(data.Set("v", value), data.Set("secret", "hush-"+data.Id())))
		},
	}
}
