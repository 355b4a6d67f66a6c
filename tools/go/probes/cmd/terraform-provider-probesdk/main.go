// The provider acme/probesdk, on SDKv2. It keeps everything in the working directory.
package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"github.com/hashicorp/terraform-plugin-sdk/v2/plugin"
	"toolchain/probes/internal/workdir"
)

// A create waits this long, so that a delete which starts beside it ends first.
const createDelay = 300 * time.Millisecond

func main() {
	plugin.Serve(&plugin.ServeOpts{ProviderFunc: func() *schema.Provider {
		return &schema.Provider{ResourcesMap: map[string]*schema.Resource{
			"probesdk_timed":      timed(),
			"probesdk_attachment": namedFile("attachments", os.O_CREATE),
			"probesdk_rule":       namedFile("rules", os.O_CREATE|os.O_EXCL),
		}}
	}})
}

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

// namedFile manages the file dir/<target>. With os.O_EXCL a second create of one target fails;
// without it, it succeeds, and the first delete removes the file for both.
func namedFile(dir string, openFlags int) *schema.Resource {
	return &schema.Resource{
		Schema: map[string]*schema.Schema{"target": {Type: schema.TypeString, Required: true, ForceNew: true}},
		CreateContext: func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			time.Sleep(createDelay)
			target := data.Get("target").(string)
			if err := os.MkdirAll(dir, 0o755); err != nil {
				return diag.FromErr(err)
			}
			file, err := os.OpenFile(filepath.Join(dir, target), openFlags|os.O_WRONLY, 0o644)
			if errors.Is(err, fs.ErrExist) {
				return diag.Errorf("%q already exists", target)
			} else if err != nil {
				return diag.FromErr(err)
			}
			data.SetId(target)
			return diag.FromErr(file.Close())
		},
		ReadContext: func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			_, err := os.Stat(filepath.Join(dir, data.Id()))
			if errors.Is(err, fs.ErrNotExist) {
				data.SetId("")
				return nil
			}
			return diag.FromErr(err)
		},
		DeleteContext: func(_ context.Context, data *schema.ResourceData, _ any) diag.Diagnostics {
			if err := os.Remove(filepath.Join(dir, data.Id())); !errors.Is(err, fs.ErrNotExist) {
				return diag.FromErr(err)
			}
			return nil
		},
	}
}
