package main

import (
	"encoding/json"
	"maps"
	"math/big"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"toolchain/probes/internal/workdir"
)

type arguments = map[string]any

// record adds a line to calls.jsonl.
func record(call string, with arguments) {
	line := arguments{"call": call}
	maps.Copy(line, with)
	workdir.AppendLine("calls.jsonl", "%s", must(json.Marshal(line)))
}

// record describes the values among the arguments, and adds the resource's type and label.
func (r resourceType) record(call, typeName string, with arguments) {
	line := arguments{"type": typeName}
	for name, argument := range with {
		line[name] = argument
		if value, isValue := argument.(cty.Value); isValue {
			line[name] = describe(value, r.Members.valueType())
			if isPresent(value) && isPresent(value.GetAttr("label")) {
				line["label"] = value.GetAttr("label").AsString()
			}
		}
	}
	record(call, line)
}

// describe gives JSON that is the same exactly for the same values. Sets are sorted, and there are three notations:
//
//	{"$unknown": true}             without its refinements
//	{"$number": "0.1"}             the double nearest to 0.1 has more digits
//	{"$type": ..., "$value": ...}  where the schema says dynamic
func describe(value cty.Value, declared cty.Type) any {
	switch {
	case declared == cty.DynamicPseudoType && value.Type() != cty.DynamicPseudoType:
		return arguments{"$type": value.Type(), "$value": describe(value, value.Type())}
	case !value.IsKnown():
		return arguments{"$unknown": true}
	case value.IsNull():
		return nil
	case declared == cty.String:
		return value.AsString()
	case declared == cty.Bool:
		return value.True()
	case declared == cty.Number:
		return arguments{"$number": new(big.Float).SetPrec(512).Set(value.AsBigFloat()).Text('f', -1)}
	case declared.IsObjectType() || declared.IsMapType():
		described := arguments{}
		for key, element := range value.AsValueMap() {
			if declared.IsMapType() {
				described[key] = describe(element, declared.ElementType())
			} else {
				described[key] = describe(element, declared.AttributeType(key))
			}
		}
		return described
	}
	described := []json.RawMessage{}
	for index, element := range value.AsValueSlice() {
		described = append(described, must(json.Marshal(describe(element, elementType(declared, index)))))
	}
	if declared.IsSetType() {
		slices.SortFunc(described, slices.Compare)
	}
	return described
}

func elementType(sequence cty.Type, index int) cty.Type {
	if sequence.IsTupleType() {
		return sequence.TupleElementType(index)
	}
	return sequence.ElementType()
}
