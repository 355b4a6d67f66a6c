package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"
	"github.com/zclconf/go-cty/cty/msgpack"
)

// server answers the calls of a resource's life. Any other call meets the nil interface, and panics.
type server struct {
	tfprotov6.ProviderServer
	script script
}

func (s server) GetProviderSchema(context.Context, *tfprotov6.GetProviderSchemaRequest) (*tfprotov6.GetProviderSchemaResponse, error) {
	record("GetProviderSchema", nil)
	schemas := map[string]*tfprotov6.Schema{}
	for name, each := range s.script.Resources {
		schemas[name] = &tfprotov6.Schema{Version: each.Version, Block: each.Members.schema()}
	}
	return &tfprotov6.GetProviderSchemaResponse{
		ServerCapabilities: s.capabilities(),
		Provider:           &tfprotov6.Schema{Block: &tfprotov6.SchemaBlock{}},
		ResourceSchemas:    schemas,
	}, nil
}

func (s server) capabilities() *tfprotov6.ServerCapabilities {
	return &tfprotov6.ServerCapabilities{GetProviderSchemaOptional: true, PlanDestroy: s.script.PlanDestroy}
}

func (s server) GetMetadata(context.Context, *tfprotov6.GetMetadataRequest) (*tfprotov6.GetMetadataResponse, error) {
	record("GetMetadata", nil)
	resp := &tfprotov6.GetMetadataResponse{ServerCapabilities: s.capabilities()}
	for name := range s.script.Resources {
		resp.Resources = append(resp.Resources, tfprotov6.ResourceMetadata{TypeName: name})
	}
	return resp, nil
}

func (server) GetResourceIdentitySchemas(context.Context, *tfprotov6.GetResourceIdentitySchemasRequest) (*tfprotov6.GetResourceIdentitySchemasResponse, error) {
	record("GetResourceIdentitySchemas", nil)
	return &tfprotov6.GetResourceIdentitySchemasResponse{}, nil
}

func (server) GetFunctions(context.Context, *tfprotov6.GetFunctionsRequest) (*tfprotov6.GetFunctionsResponse, error) {
	record("GetFunctions", nil)
	return &tfprotov6.GetFunctionsResponse{}, nil
}

func (server) ValidateProviderConfig(_ context.Context, req *tfprotov6.ValidateProviderConfigRequest) (*tfprotov6.ValidateProviderConfigResponse, error) {
	record("ValidateProviderConfig", nil)
	return &tfprotov6.ValidateProviderConfigResponse{PreparedConfig: req.Config}, nil
}

func (server) ConfigureProvider(context.Context, *tfprotov6.ConfigureProviderRequest) (*tfprotov6.ConfigureProviderResponse, error) {
	record("ConfigureProvider", nil)
	return &tfprotov6.ConfigureProviderResponse{}, nil
}

func (server) StopProvider(context.Context, *tfprotov6.StopProviderRequest) (*tfprotov6.StopProviderResponse, error) {
	record("StopProvider", nil)
	return &tfprotov6.StopProviderResponse{}, nil
}

func (s server) ValidateResourceConfig(_ context.Context, req *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	r := s.script.Resources[req.TypeName]
	r.record("ValidateResourceConfig", req.TypeName, arguments{"config": r.decode(req.Config)})
	return &tfprotov6.ValidateResourceConfigResponse{}, nil
}

func (s server) UpgradeResourceState(_ context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	r := s.script.Resources[req.TypeName]
	state := must(ctyjson.Unmarshal(req.RawState.JSON, r.Members.valueType()))
	r.record("UpgradeResourceState", req.TypeName, arguments{"state": state, "version": req.Version})
	return &tfprotov6.UpgradeResourceStateResponse{UpgradedState: r.encode(state)}, nil
}

func (s server) ReadResource(_ context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	r := s.script.Resources[req.TypeName]
	state := r.decode(req.CurrentState)
	found, private := read(state, req.Private)
	r.record("ReadResource", req.TypeName, arguments{"state": state, "private": string(req.Private), "result": found})
	return &tfprotov6.ReadResourceResponse{NewState: r.encode(found), Private: private}, nil
}

func (s server) PlanResourceChange(_ context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	r := s.script.Resources[req.TypeName]
	prior, proposed, config := r.decode(req.PriorState), r.decode(req.ProposedNewState), r.decode(req.Config)
	r.record("PlanResourceChange", req.TypeName,
		arguments{"prior": prior, "proposed": proposed, "config": config, "private": string(req.PriorPrivate)})
	planned, action := r.Members.plan(prior, proposed, config)
	resp := &tfprotov6.PlanResourceChangeResponse{PlannedState: r.encode(planned), PlannedPrivate: plannedPrivate(req.PriorPrivate, action)}
	if action == "update" {
		resp.RequiresReplace = r.Members.replacing(prior, planned, tftypes.NewAttributePath())
	}
	return resp, nil
}

func (s server) ApplyResourceChange(_ context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	r := s.script.Resources[req.TypeName]
	prior, planned, config := r.decode(req.PriorState), r.decode(req.PlannedState), r.decode(req.Config)
	r.record("ApplyResourceChange", req.TypeName,
		arguments{"prior": prior, "planned": planned, "config": config, "private": string(req.PlannedPrivate)})
	state, private := apply(planned)
	return &tfprotov6.ApplyResourceChangeResponse{NewState: r.encode(state), Private: private}, nil
}

func (r resourceType) decode(value *tfprotov6.DynamicValue) cty.Value {
	switch {
	case value == nil || len(value.MsgPack)+len(value.JSON) == 0:
		return cty.NullVal(r.Members.valueType())
	case len(value.MsgPack) == 0:
		return must(ctyjson.Unmarshal(value.JSON, r.Members.valueType()))
	}
	return must(msgpack.Unmarshal(value.MsgPack, r.Members.valueType()))
}

func (r resourceType) encode(value cty.Value) *tfprotov6.DynamicValue {
	return &tfprotov6.DynamicValue{MsgPack: must(msgpack.Marshal(value, r.Members.valueType()))}
}
