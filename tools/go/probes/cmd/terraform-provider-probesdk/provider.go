package main

import (
	"context"
	"fmt"
	"os"

	"github.com/hashicorp/go-cty/cty"
	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"toolchain/probes/internal/workdir"
)

type attributes = map[string]*schema.Schema

type settings struct {
	region, token string
	defaultTags   map[string]any
}

// provider refuses the region "nowhere" when it validates, and the token "expired" when it is configured.
func provider() *schema.Provider {
	return &schema.Provider{
		Schema: attributes{
			// The SDK's schema calls this optional whenever its default has a value.
			"region":       {Type: schema.TypeString, Required: true, DefaultFunc: defaultRegion, ValidateDiagFunc: validateRegion},
			"token":        {Type: schema.TypeString, Optional: true, Sensitive: true},
			"default_tags": {Type: schema.TypeMap, Optional: true, Elem: &schema.Schema{Type: schema.TypeString}},
		},
		ProviderMetaSchema:   attributes{"module": text()},
		ConfigureContextFunc: configure,
		DataSourcesMap:       map[string]*schema.Resource{"probesdk_object": lookup()},
		ResourcesMap: map[string]*schema.Resource{
			"probesdk_timed":      timed(),
			"probesdk_attachment": namedFile("attachments", os.O_CREATE),
			"probesdk_rule":       namedFile("rules", os.O_CREATE|os.O_EXCL),
			"probesdk_object":     object(),
			"probesdk_upgraded":   upgraded(),
			"probesdk_tagged":     tagged(),
			"probesdk_vault":      vault(),
			"probesdk_faulty":     faulty(),
			"probesdk_slow":       waiting(),
		},
	}
}

func text() *schema.Schema {
	return &schema.Schema{Type: schema.TypeString, Optional: true}
}

func defaultRegion() (any, error) {
	if workdir.Flag("strict") {
		return schema.EnvDefaultFunc("PROBESDK_REGION", nil)()
	}
	return schema.EnvDefaultFunc("PROBESDK_REGION", "home")()
}

func validateRegion(region any, at cty.Path) diag.Diagnostics {
	workdir.Trace("validate provider region=%s", region)
	if region == "nowhere" {
		return diag.Diagnostics{{Summary: "no such region", Detail: `There is no region "nowhere".`, AttributePath: at}}
	}
	return nil
}

func configure(_ context.Context, data *schema.ResourceData) (any, diag.Diagnostics) {
	configured := settings{data.Get("region").(string), data.Get("token").(string), data.Get("default_tags").(map[string]any)}
	workdir.Trace("configure region=%s token=%s", configured.region, configured.token)
	if configured.token == "expired" {
		return nil, diag.Errorf("could not sign in")
	}
	return configured, nil
}

// caller describes the provider's settings and the module's provider_meta.
func caller(data *schema.ResourceData, configured any) string {
	var meta struct {
		Module *string `cty:"module"`
	}
	module := ""
	if data.GetProviderMeta(&meta) == nil && meta.Module != nil {
		module = *meta.Module
	}
	return fmt.Sprintf("region=%s token=%s module=%s", configured.(settings).region, configured.(settings).token, module)
}
