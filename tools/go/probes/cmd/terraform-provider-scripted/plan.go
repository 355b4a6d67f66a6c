package main

import (
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"
)

// plan changes nothing if that is what is proposed. Otherwise all that is left to the provider becomes unknown, but id.
func (all members) plan(prior, proposed, config cty.Value) (planned cty.Value, action string) {
	switch {
	case proposed.IsNull():
		return proposed, "delete"
	case prior.IsNull():
		return all.rewrite(config, leaveOpen), "create"
	case all.rewrite(proposed, forgetWriteOnly).RawEquals(prior):
		return prior, ""
	}
	values := all.rewrite(config, leaveOpen).AsValueMap()
	values["id"] = prior.GetAttr("id")
	return cty.ObjectVal(values), "update"
}

func forgetWriteOnly(m *member, value cty.Value) cty.Value {
	if m.WriteOnly {
		return cty.NullVal(m.valueType())
	}
	return value
}

func leaveOpen(m *member, value cty.Value) cty.Value {
	if m.Computed && (value.IsNull() || !m.Optional) {
		return cty.UnknownVal(m.valueType())
	}
	return forgetWriteOnly(m, value)
}

// plannedPrivate keeps what the last apply or read wrote, and adds the action.
func plannedPrivate(prior []byte, action string) []byte {
	if action == "" {
		return prior
	}
	kept, _, _ := strings.Cut(string(prior), ";")
	return []byte(kept + ";planned " + action)
}

// rewrite passes each member of an object through change, at every depth.
func (all members) rewrite(object cty.Value, change func(*member, cty.Value) cty.Value) cty.Value {
	if !isPresent(object) {
		return object
	}
	values := map[string]cty.Value{}
	for name, each := range all {
		value := change(each, object.GetAttr(name))
		inner := func(object cty.Value) cty.Value { return each.Members.rewrite(object, change) }
		switch {
		case each.isOne():
			value = inner(value)
		case each.Type == nil:
			value = mapElements(value, inner)
		}
		values[name] = value
	}
	return cty.ObjectVal(values)
}

// replacing gives the paths of the changes that force a replacement. No path can lead into a set.
func (all members) replacing(prior, planned cty.Value, at *tftypes.AttributePath) (paths []*tftypes.AttributePath) {
	if !isPresent(prior) || !isPresent(planned) {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		each, before, after, here := all[name], prior.GetAttr(name), planned.GetAttr(name), at.WithAttributeName(name)
		switch {
		case each.Replaces && !before.RawEquals(after):
			paths = append(paths, here)
		case each.isOne():
			paths = append(paths, each.Members.replacing(before, after, here)...)
		case !isPresent(before) || !isPresent(after):
		case each.Nesting == "list":
			befores, afters := before.AsValueSlice(), after.AsValueSlice()
			for index := range min(len(befores), len(afters)) {
				paths = append(paths, each.Members.replacing(befores[index], afters[index], here.WithElementKeyInt(index))...)
			}
		case each.Nesting == "map":
			befores, afters := before.AsValueMap(), after.AsValueMap()
			for _, key := range slices.Sorted(maps.Keys(afters)) {
				if old, exists := befores[key]; exists {
					paths = append(paths, each.Members.replacing(old, afters[key], here.WithElementKeyString(key))...)
				}
			}
		}
	}
	return paths
}

func isPresent(value cty.Value) bool {
	return value.IsKnown() && !value.IsNull()
}

// mapElements changes the elements of a collection, a tuple or an object.
func mapElements(value cty.Value, change func(cty.Value) cty.Value) cty.Value {
	if !isPresent(value) || value.LengthInt() == 0 {
		return value
	}
	kind := value.Type()
	if kind.IsMapType() || kind.IsObjectType() {
		elements := value.AsValueMap()
		for key, element := range elements {
			elements[key] = change(element)
		}
		if kind.IsMapType() {
			return cty.MapVal(elements)
		}
		return cty.ObjectVal(elements)
	}
	elements := value.AsValueSlice()
	for index, element := range elements {
		elements[index] = change(element)
	}
	switch {
	case kind.IsListType():
		return cty.ListVal(elements)
	case kind.IsSetType():
		return cty.SetVal(elements)
	}
	return cty.TupleVal(elements)
}
