// Package objects is the cloud of both probes. An object is the file objects/<name>, which a case may edit or remove.
package objects

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const directory = "objects"

// Write creates or overwrites an object.
func Write(name, value string) error {
	if err := os.MkdirAll(directory, 0o755); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(directory, name), []byte(value+"\n"), 0o644)
}

// Read gives an object's value, and whether it exists.
func Read(name string) (string, bool) {
	content, err := os.ReadFile(filepath.Join(directory, name))
	return strings.TrimSuffix(string(content), "\n"), err == nil
}

// Remove succeeds also when the object is gone.
func Remove(name string) error {
	if err := os.Remove(filepath.Join(directory, name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
