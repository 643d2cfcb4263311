package main

import (
	"slices"
	"sync"

	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/types"
)

// faultBook holds the failures that a test has asked for, and says why each task was refused.
type faultBook struct {
	mutex    sync.Mutex
	pending  []injectedFault
	refusals []refusal
}

type injectedFault struct{ Moid, Task string }

type refusal struct {
	VM     string `json:"vm"`
	Reason string `json:"reason"`
}

var faults = &faultBook{refusals: []refusal{}}

func init() {
	action("fail-next", func(fault injectedFault) {
		faults.mutex.Lock()
		defer faults.mutex.Unlock()
		faults.pending = append(faults.pending, fault)
	})
	command("refusals", func(any) any {
		faults.mutex.Lock()
		defer faults.mutex.Unlock()
		return slices.Clone(faults.refusals)
	})
}

// injected uses up a failure that was asked for, and gives its reason.
func (book *faultBook) injected(vm *machine, task string) string {
	book.mutex.Lock()
	defer book.mutex.Unlock()
	index := slices.Index(book.pending, injectedFault{vm.Self.Value, task})
	if index < 0 {
		return ""
	}
	book.pending = slices.Delete(book.pending, index, index+1)
	return "injected fault in a " + task
}

func (book *faultBook) record(vm, reason string) {
	book.mutex.Lock()
	defer book.mutex.Unlock()
	book.refusals = append(book.refusals, refusal{vm, reason})
}

// failedTask refuses as vCenter does: the call is accepted, and its task fails.
func (vm *machine) failedTask(ctx *simulator.Context, name, reason string) types.ManagedObjectReference {
	faults.record(vm.Name, reason)
	task := simulator.CreateTask(vm.VirtualMachine, name, func(*simulator.Task) (types.AnyType, types.BaseMethodFault) {
		return nil, &types.GenericVmConfigFault{Reason: reason}
	})
	finish(ctx, task.Run(ctx)).Error.LocalizedMessage = reason
	return task.Self
}
