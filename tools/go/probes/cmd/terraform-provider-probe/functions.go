package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// readFile is read_file(path). A relative path shows in which directory the provider was started.
type readFile struct{}

func (readFile) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "read_file"
}

func (readFile) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition.Parameters = []function.Parameter{function.StringParameter{Name: "path"}}
	resp.Definition.Return = function.StringReturn{}
}

func (readFile) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var name string
	if resp.Error = req.Arguments.Get(ctx, &name); resp.Error != nil {
		return
	}
	content, err := os.ReadFile(name)
	if err != nil {
		resp.Error = function.NewArgumentFuncError(0, fmt.Sprintf("cannot read %q", name))
		return
	}
	resp.Error = resp.Result.Set(ctx, string(content))
}

// describe is describe(values...), which shows arguments of any type as they arrived.
type describe struct{}

func (describe) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "describe"
}

func (describe) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition.VariadicParameter = function.DynamicParameter{Name: "values", AllowNullValue: true}
	resp.Definition.Return = function.ListReturn{ElementType: types.StringType}
}

func (describe) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var values []types.Dynamic
	if resp.Error = req.Arguments.Get(ctx, &values); resp.Error != nil {
		return
	}
	shown := []string{}
	for _, value := range values {
		raw, _ := value.ToTerraformValue(ctx)
		shown = append(shown, strings.ReplaceAll(raw.String(), "tftypes.", ""))
	}
	resp.Error = resp.Result.Set(ctx, shown)
}
