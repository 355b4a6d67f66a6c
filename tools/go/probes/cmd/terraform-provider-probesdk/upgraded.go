package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"toolchain/probes/internal/workdir"
)

// upgraded has ports as a string with commas at version 0, and as a list at version 1.
// It notes its timeouts, which the SDK keeps in private state.
func upgraded() *schema.Resource {
	note := func(operation string) func(context.Context, *schema.ResourceData, any) diag.Diagnostics {
		return func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			before, after := data.GetChange("ports")
			workdir.Note("%s upgraded ports=%v>%v timeout=%s", operation, before, after, data.Timeout(operation))
			data.SetId("obj")
			return nil
		}
	}
	hour := time.Hour
	resource := &schema.Resource{
		Schema:        attributes{"ports": text()},
		Timeouts:      &schema.ResourceTimeout{Create: &hour, Update: &hour, Delete: &hour},
		CreateContext: note(schema.TimeoutCreate),
		ReadContext:   schema.NoopContext,
		UpdateContext: note(schema.TimeoutUpdate),
		DeleteContext: note(schema.TimeoutDelete),
	}
	if workdir.Flag("v1") {
		resource.StateUpgraders = []schema.StateUpgrader{{Type: resource.CoreConfigSchema().ImpliedType(), Upgrade: splitPorts}}
		resource.SchemaVersion = 1
		resource.Schema = attributes{"ports": {Type: schema.TypeList, Optional: true, Elem: &schema.Schema{Type: schema.TypeString}}}
	}
	return resource
}

func splitPorts(_ context.Context, state map[string]any, _ any) (map[string]any, error) {
	ports, isString := state["ports"].(string)
	if !isString {
		return nil, fmt.Errorf("ports is %v, so this state is not at version 0", state["ports"])
	}
	workdir.Trace("upgrade ports=%s", ports)
	state["ports"] = strings.Split(ports, ",")
	return state, nil
}
