package main

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

// read finds what drift.json says. In a changed object, every string but id and label ends in "~".
func read(state cty.Value, private []byte) (cty.Value, []byte) {
	var drift map[string]string
	if err := readJSON("drift.json", &drift); err != nil && !errors.Is(err, fs.ErrNotExist) {
		panic(err)
	}
	switch drift[state.GetAttr("label").AsString()] {
	case "gone":
		return cty.NullVal(state.Type()), nil
	case "changed":
		values := must(cty.Transform(state, markString)).AsValueMap()
		values["id"], values["label"] = state.GetAttr("id"), state.GetAttr("label")
		return cty.ObjectVal(values), []byte("drifted")
	}
	return state, private
}

func markString(_ cty.Path, value cty.Value) (cty.Value, error) {
	if value.Type() != cty.String || value.IsNull() {
		return value, nil
	}
	return cty.StringVal(strings.TrimSuffix(value.AsString(), "~") + "~"), nil
}
