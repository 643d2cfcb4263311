package main

import (
	"maps"
	"sync"

	"github.com/vmware/govmomi/vim25/types"
)

// callCounter counts API calls by method.
type callCounter struct {
	mutex  sync.Mutex
	counts map[string]int
}

var calls = &callCounter{counts: map[string]int{}}

func (counter *callCounter) add(method string) {
	counter.mutex.Lock()
	defer counter.mutex.Unlock()
	counter.counts[method]++
}

func (counter *callCounter) take() map[string]int {
	counter.mutex.Lock()
	defer counter.mutex.Unlock()
	defer clear(counter.counts)
	return maps.Clone(counter.counts)
}

// callGate holds one chosen call, so that a test can interrupt an apply at the same point every time.
type callGate struct {
	mutex             sync.Mutex
	method            string
	skip              int
	reached, released chan struct{}
}

var gate = &callGate{}

func (gate *callGate) arm(method string, skip int) {
	gate.mutex.Lock()
	defer gate.mutex.Unlock()
	gate.method, gate.skip, gate.reached, gate.released = method, skip, make(chan struct{}), make(chan struct{})
}

func (gate *callGate) pass(method string) {
	gate.mutex.Lock()
	if method == gate.method {
		gate.skip--
	}
	held, reached, released := method == gate.method && gate.skip == -1, gate.reached, gate.released
	gate.mutex.Unlock()
	if held {
		close(reached)
		<-released
	}
}

// history is what has been done to one VM.
type history struct {
	Shutdowns        int    `json:"shutdowns"`
	Reconfigurations int    `json:"reconfigurations"`
	ClonedFrom       string `json:"clonedFrom"`
	LinkedClone      bool   `json:"linkedClone"`
}

type historyBook struct {
	mutex sync.Mutex
	byVM  map[types.ManagedObjectReference]history
}

var histories = &historyBook{byVM: map[types.ManagedObjectReference]history{}}

func (book *historyBook) edit(vm types.ManagedObjectReference, change func(*history)) {
	book.mutex.Lock()
	defer book.mutex.Unlock()
	entry := book.byVM[vm]
	change(&entry)
	book.byVM[vm] = entry
}

func (book *historyBook) of(vm types.ManagedObjectReference) history {
	book.mutex.Lock()
	defer book.mutex.Unlock()
	return book.byVM[vm]
}
