// Package slow makes a create last until a file appears or the provider is told to stop.
package slow

import (
	"errors"
	"sync"
	"time"

	"toolchain/probes/internal/workdir"
)

const patience = 2 * time.Minute

var stopped = make(chan struct{})

// Stop is for StopProvider alone. A call's context would also end when the client merely hangs up.
var Stop = sync.OnceFunc(func() { close(stopped) })

// Create notes that it waits, and how that ended.
func Create(file string) error {
	workdir.Note("create slow waiting")
	deadline := time.After(patience)
	for !workdir.Flag(file) {
		select {
		case <-stopped:
			workdir.Note("create slow stopped")
			return errors.New("stopped while waiting")
		case <-deadline:
			return errors.New("gave up waiting")
		case <-time.After(20 * time.Millisecond):
		}
	}
	workdir.Note("create slow done")
	return nil
}
