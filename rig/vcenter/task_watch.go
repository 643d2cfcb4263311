package main

import (
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/methods"
	"github.com/vmware/govmomi/vim25/soap"
	"github.com/vmware/govmomi/vim25/types"
)

// taskWatch lets an apply run in parallel. The provider waits for all its tasks on one property collector, and the stock
// one gives each update to whichever waiter asks first. Here every waiter hears of every task, and picks its own.
type taskWatch struct{ types.ManagedObjectReference }

const taskFilter = "TaskFilter"

var taskByFilter sync.Map

// taskWatchFor gives a receiver of its own to each call that it answers, so that no call waits for another's lock.
func taskWatchFor(method *simulator.Method) *taskWatch {
	shared := method.This.Type == "PropertyCollector" && method.This.Value == "propertyCollector"
	if method.This.Type != taskFilter && !(shared && (method.Name == "CreateFilter" || method.Name == "WaitForUpdatesEx")) {
		return nil
	}
	return &taskWatch{types.ManagedObjectReference{Type: taskFilter, Value: uuid.NewString()}}
}

func (watch *taskWatch) CreateFilter(request *types.CreateFilter) soap.HasFault {
	task := request.Spec.ObjectSet[0].Obj
	if task.Type != "Task" {
		return &methods.CreateFilterBody{Fault_: simulator.Fault("only tasks can be watched here", new(types.NotSupported))}
	}
	taskByFilter.Store(watch.Reference(), task)
	return &methods.CreateFilterBody{Res: &types.CreateFilterResponse{Returnval: watch.Reference()}}
}

func (watch *taskWatch) DestroyPropertyFilter(request *types.DestroyPropertyFilter) soap.HasFault {
	taskByFilter.Delete(request.This)
	return &methods.DestroyPropertyFilterBody{Res: &types.DestroyPropertyFilterResponse{}}
}

func (watch *taskWatch) WaitForUpdatesEx(request *types.WaitForUpdatesEx) soap.HasFault {
	if request.Version != "" {
		time.Sleep(20 * time.Millisecond)
	}
	updates := &types.UpdateSet{Version: "-"}
	for filter, ref := range taskByFilter.Range {
		task := registry.Get(ref.(types.ManagedObjectReference)).(*simulator.Task)
		locked(task, func() {
			change := types.PropertyChange{Name: "info", Op: types.PropertyChangeOpAssign, Val: task.Info}
			updates.FilterSet = append(updates.FilterSet, types.PropertyFilterUpdate{
				Filter:    filter.(types.ManagedObjectReference),
				ObjectSet: []types.ObjectUpdate{{Kind: types.ObjectUpdateKindModify, Obj: task.Self, ChangeSet: []types.PropertyChange{change}}},
			})
		})
	}
	return &methods.WaitForUpdatesExBody{Res: &types.WaitForUpdatesExResponse{Returnval: updates}}
}
