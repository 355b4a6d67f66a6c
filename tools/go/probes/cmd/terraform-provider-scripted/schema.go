package main

import (
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"
)

// A script is the content of schema.json.
type script struct {
	Protocol int
	// PlanDestroy is the capability of that name.
	PlanDestroy bool
	Resources   map[string]resourceType
}

type resourceType struct {
	Version int64
	Members members
}

type members map[string]*member

// A member is an attribute with a Type, or else a nested attribute or a block.
type member struct {
	Type *cty.Type

	Block              bool
	Nesting            string
	Members            members
	MinItems, MaxItems int64

	Required, Optional, Computed, Sensitive, WriteOnly bool
	// Replaces says that a change forces a replacement.
	Replaces bool
}

func (all members) valueType() cty.Type {
	types := map[string]cty.Type{}
	for name, each := range all {
		types[name] = each.valueType()
	}
	return cty.Object(types)
}

func (m *member) valueType() cty.Type {
	if m.Type != nil {
		return *m.Type
	}
	object := m.Members.valueType()
	switch {
	case m.isOne():
		return object
	case m.Block && object.HasDynamicTypes():
		// The blocks may differ in type, so they come as a tuple or an object.
		return cty.DynamicPseudoType
	case m.Nesting == "list":
		return cty.List(object)
	case m.Nesting == "set":
		return cty.Set(object)
	}
	return cty.Map(object)
}

func (m *member) isOne() bool {
	return m.Nesting == "single" || m.Nesting == "group"
}

// The protocol numbers these alike for blocks and for nested attributes.
var nestings = map[string]int32{"single": 1, "list": 2, "set": 3, "map": 4, "group": 5}

func (all members) schema() *tfprotov6.SchemaBlock {
	block := &tfprotov6.SchemaBlock{}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		each := all[name]
		if !each.Block {
			block.Attributes = append(block.Attributes, each.attribute(name))
			continue
		}
		block.BlockTypes = append(block.BlockTypes, &tfprotov6.SchemaNestedBlock{
			TypeName: name,
			Block:    each.Members.schema(),
			Nesting:  tfprotov6.SchemaNestedBlockNestingMode(nestings[each.Nesting]),
			MinItems: each.MinItems,
			MaxItems: each.MaxItems,
		})
	}
	return block
}

func (m *member) attribute(name string) *tfprotov6.SchemaAttribute {
	attribute := &tfprotov6.SchemaAttribute{
		Name:      name,
		Required:  m.Required,
		Optional:  m.Optional,
		Computed:  m.Computed,
		Sensitive: m.Sensitive,
		WriteOnly: m.WriteOnly,
	}
	if m.Type != nil {
		attribute.Type = must(tftypes.ParseJSONType(must(m.Type.MarshalJSON())))
	} else {
		attribute.NestedType = &tfprotov6.SchemaObject{
			Attributes: m.Members.schema().Attributes,
			Nesting:    tfprotov6.SchemaObjectNestingMode(nestings[m.Nesting]),
		}
	}
	return attribute
}
