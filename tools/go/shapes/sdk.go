package main

import (
	"context"
	"encoding/json"
	"time"

	"github.com/hashicorp/go-cty/cty"
	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
)

type fields = map[string]*schema.Schema

func optional(kind schema.ValueType) *schema.Schema {
	return &schema.Schema{Type: kind, Optional: true}
}

func collection(kind, element schema.ValueType) *schema.Schema {
	return &schema.Schema{Type: kind, Optional: true, Elem: &schema.Schema{Type: element}}
}

func blocks(kind schema.ValueType, maxItems int, inner fields) *schema.Schema {
	return &schema.Schema{Type: kind, Optional: true, MaxItems: maxItems, Elem: &schema.Resource{Schema: inner}}
}

func sdkHalf() *schema.Provider {
	return &schema.Provider{
		Schema: fields{
			"region":       optional(schema.TypeString),
			"access_token": {Type: schema.TypeString, Optional: true, Sensitive: true},
			"max_retries":  optional(schema.TypeInt),
			"insecure":     optional(schema.TypeBool),
			"allowed_zone": collection(schema.TypeSet, schema.TypeString),
			"endpoint": blocks(schema.TypeList, 0, fields{
				"service_name":  optional(schema.TypeString),
				"extra_headers": collection(schema.TypeMap, schema.TypeString),
			}),
		},
		ConfigureContextFunc: func(_ context.Context, d *schema.ResourceData) (any, diag.Diagnostics) {
			connection, err := connect(d.Get("region").(string), d.Get("access_token").(string))
			return connection, diag.FromErr(err)
		},
		ResourcesMap:   map[string]*schema.Resource{"shapes_server": server()},
		DataSourcesMap: map[string]*schema.Resource{"shapes_image": image()},
	}
}

func serverFields() fields {
	return fields{
		"name":           {Type: schema.TypeString, Required: true, ForceNew: true},
		"size":           {Type: schema.TypeString, Optional: true, Default: "small"},
		"cpu_count":      optional(schema.TypeInt),
		"load_factor":    optional(schema.TypeFloat),
		"enable_ipv6":    optional(schema.TypeBool),
		"admin_password": {Type: schema.TypeString, Optional: true, Sensitive: true},
		"tags":           collection(schema.TypeMap, schema.TypeString),
		"quotas":         collection(schema.TypeMap, schema.TypeInt),
		// Names that Pulumi changes in more than case, or that do not come back from camel case.
		"status":          optional(schema.TypeString),
		"alias":           collection(schema.TypeList, schema.TypeString),
		"security_groups": collection(schema.TypeSet, schema.TypeString),
		"port":            collection(schema.TypeSet, schema.TypeInt),
		"s3_bucket":       optional(schema.TypeString),
		"phase_1_cipher":  optional(schema.TypeString),
		"x_y_offset":      optional(schema.TypeInt),
		"boot_options": blocks(schema.TypeList, 1, fields{
			"image_id":   optional(schema.TypeString),
			"size_gb":    {Type: schema.TypeInt, Optional: true, Default: 10},
			"encryption": blocks(schema.TypeList, 1, fields{"key_text": {Type: schema.TypeString, Required: true, Sensitive: true}}),
		}),
		"placement": blocks(schema.TypeSet, 1, fields{"zone_name": optional(schema.TypeString)}),
		"network_interface": blocks(schema.TypeList, 0, fields{
			"subnet_id":   optional(schema.TypeString),
			"address":     collection(schema.TypeSet, schema.TypeString),
			"labels":      collection(schema.TypeMap, schema.TypeString),
			"device_slot": {Type: schema.TypeInt, Computed: true},
		}),
		"firewall_policy": blocks(schema.TypeSet, 0, fields{
			"from_port":   {Type: schema.TypeInt, Required: true},
			"protocol":    {Type: schema.TypeString, Optional: true, Default: "tcp"},
			"cidr_blocks": collection(schema.TypeList, schema.TypeString),
		}),
		"self_link":    {Type: schema.TypeString, Computed: true},
		"recovery_key": {Type: schema.TypeString, Computed: true, Sensitive: true},
	}
}

// SDKv2 keeps timeouts in private state, so each call notes the one that it was given.
func server() *schema.Resource {
	upgrader := func(version int) schema.StateUpgrader {
		return schema.StateUpgrader{Version: version, Type: cty.EmptyObject,
			Upgrade: func(_ context.Context, state map[string]any, _ any) (map[string]any, error) {
				return state, note("upgrade %s from=%d", state["id"], version)
			}}
	}
	minute := schema.DefaultTimeout(time.Minute)
	return &schema.Resource{
		Schema:         serverFields(),
		SchemaVersion:  2,
		StateUpgraders: []schema.StateUpgrader{upgrader(0), upgrader(1)},
		Timeouts:       &schema.ResourceTimeout{Create: minute, Update: minute, Delete: minute},
		Importer:       &schema.ResourceImporter{StateContext: schema.ImportStatePassthroughContext},
		CreateContext:  writeServer("create"),
		UpdateContext:  writeServer("update"),
		ReadContext:    readServer,
		DeleteContext: func(_ context.Context, d *schema.ResourceData, meta any) diag.Diagnostics {
			return diag.FromErr(meta.(cloud).remove(d.Id(), "timeout="+d.Timeout("delete").String()))
		},
	}
}

func writeServer(verb string) func(context.Context, *schema.ResourceData, any) diag.Diagnostics {
	return func(ctx context.Context, d *schema.ResourceData, meta any) diag.Diagnostics {
		id := "server-" + d.Get("name").(string)
		object := map[string]any{}
		for name := range serverFields() {
			object[name] = withoutSets(d.Get(name))
		}
		object["self_link"] = "shapes://" + meta.(cloud).region + "/" + id
		object["recovery_key"] = "made-up-recovery-key"
		for slot, item := range object["network_interface"].([]any) {
			item.(map[string]any)["device_slot"] = slot + 1
		}
		if err := meta.(cloud).save(verb, id, "timeout="+d.Timeout(verb).String(), object); err != nil {
			return diag.FromErr(err)
		}
		d.SetId(id)
		return readServer(ctx, d, meta)
	}
}

// Like most providers on this SDK, it reads what was never set as empty or zero.
func readServer(_ context.Context, d *schema.ResourceData, meta any) diag.Diagnostics {
	text, err := meta.(cloud).load(d.Id())
	if err != nil {
		return diag.FromErr(err)
	}
	if text == nil {
		d.SetId("")
		return nil
	}
	var object map[string]any
	if err := json.Unmarshal(text, &object); err != nil {
		return diag.FromErr(err)
	}
	return setAll(d, object)
}

func setAll(d *schema.ResourceData, object map[string]any) diag.Diagnostics {
	for name, value := range object {
		if err := d.Set(name, value); err != nil {
			return diag.FromErr(err)
		}
	}
	return nil
}

func withoutSets(value any) any {
	switch value := value.(type) {
	case *schema.Set:
		return withoutSets(value.List())
	case []any:
		items := []any{}
		for _, item := range value {
			items = append(items, withoutSets(item))
		}
		return items
	case map[string]any:
		members := map[string]any{}
		for name, member := range value {
			members[name] = withoutSets(member)
		}
		return members
	}
	return value
}

func image() *schema.Resource {
	return &schema.Resource{
		Schema: fields{
			"name":        {Type: schema.TypeString, Required: true},
			"filter":      blocks(schema.TypeSet, 0, fields{"values": collection(schema.TypeList, schema.TypeString)}),
			"match_count": {Type: schema.TypeInt, Computed: true},
			"block_device": {Type: schema.TypeList, Computed: true, Elem: &schema.Resource{Schema: fields{
				"size_gb": {Type: schema.TypeInt, Computed: true},
			}}},
		},
		ReadContext: func(_ context.Context, d *schema.ResourceData, meta any) diag.Diagnostics {
			d.SetId(meta.(cloud).region + "-" + d.Get("name").(string))
			return setAll(d, map[string]any{
				"match_count":  d.Get("filter").(*schema.Set).Len(),
				"block_device": []any{map[string]any{"size_gb": 20}},
			})
		},
	}
}
