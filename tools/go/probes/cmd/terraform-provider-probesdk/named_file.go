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
)

// A create waits this long, so that a delete which starts beside it ends first.
const createDelay = 300 * time.Millisecond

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
