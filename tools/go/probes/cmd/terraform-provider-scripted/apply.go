package main

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"

	"github.com/zclconf/go-cty/cty"
)

// apply fills in the unknowns with values that depend on the plan alone. The private bytes are not JSON.
func apply(planned cty.Value) (state cty.Value, private []byte) {
	if planned.IsNull() {
		return planned, nil
	}
	digest := sha256.Sum256(must(json.Marshal(describe(planned, planned.Type()))))
	seed := binary.BigEndian.Uint32(digest[:])
	state = must(cty.Transform(planned, func(_ cty.Path, value cty.Value) (cty.Value, error) {
		if value.IsKnown() {
			return value, nil
		}
		return invent(value.Type(), seed), nil
	}))
	return state, fmt.Appendf(nil, "applied %08x", seed)
}

func invent(kind cty.Type, seed uint32) cty.Value {
	switch {
	case kind == cty.String:
		return cty.StringVal(fmt.Sprintf("made-%08x", seed))
	case kind == cty.Number:
		formats := []string{"%d", "%d.1", "90071992%d", "-%d.000000000000000000001"}
		return cty.MustParseNumberVal(fmt.Sprintf(formats[seed%4], seed))
	case kind == cty.Bool:
		return cty.BoolVal(seed%2 == 0)
	case kind == cty.DynamicPseudoType:
		return invent(cty.Object(map[string]cty.Type{"numbers": cty.Set(cty.Number), "words": cty.Map(cty.String)}), seed)
	case kind.IsListType():
		return cty.ListVal([]cty.Value{invent(kind.ElementType(), seed), invent(kind.ElementType(), seed+1)})
	case kind.IsSetType():
		return cty.SetVal([]cty.Value{invent(kind.ElementType(), seed), invent(kind.ElementType(), seed+1)})
	case kind.IsMapType():
		return cty.MapVal(map[string]cty.Value{"made_key": invent(kind.ElementType(), seed)})
	case kind.IsTupleType():
		var elements []cty.Value
		for _, element := range kind.TupleElementTypes() {
			elements = append(elements, invent(element, seed))
		}
		return cty.TupleVal(elements)
	}
	values := map[string]cty.Value{}
	for name, attribute := range kind.AttributeTypes() {
		values[name] = invent(attribute, seed)
	}
	return cty.ObjectVal(values)
}
