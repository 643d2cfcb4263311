package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/methods"
	"github.com/vmware/govmomi/vim25/mo"
	"github.com/vmware/govmomi/vim25/soap"
	"github.com/vmware/govmomi/vim25/types"
)

// machine answers the calls to a VM: it runs the stock task, then does what vSphere would also have done.
type machine struct{ *simulator.VirtualMachine }

func (vm *machine) ReconfigVMTask(ctx *simulator.Context, request *types.ReconfigVM_Task) soap.HasFault {
	spec := &request.Spec
	if reason := cmp.Or(faults.injected(vm, "reconfigure"), vm.whyNotReconfigured(spec)); reason != "" {
		return &methods.ReconfigVM_TaskBody{Res: &types.ReconfigVM_TaskResponse{Returnval: vm.failedTask(ctx, "reconfigVm", reason)}}
	}
	for _, change := range spec.DeviceChange {
		change := change.GetVirtualDeviceConfigSpec()
		if disk, ok := change.Device.(*types.VirtualDisk); ok && change.FileOperation == types.VirtualDeviceConfigSpecFileOperationCreate {
			renewUUID(disk)
		}
	}
	devicesBefore := append([]types.BaseVirtualDevice(nil), vm.Config.Hardware.Device...)
	response := vm.VirtualMachine.ReconfigVMTask(ctx, request).(*methods.ReconfigVM_TaskBody)
	if finish(ctx, response.Res.Returnval).Error != nil {
		return response
	}
	if spec.SwapPlacement != "" {
		vm.Config.SwapPlacement = spec.SwapPlacement
	}
	keepNICOrder(vm.Config.Hardware.Device, devicesBefore)
	labelDisks(vm.VirtualMachine)
	policies.assign(vm.Self.Value, spec.VmProfile)
	for _, change := range spec.DeviceChange {
		change := change.GetVirtualDeviceConfigSpec()
		policies.assign(diskKey(vm.Self, change.Device.GetVirtualDevice().Key), change.Profile)
	}
	histories.edit(vm.Self, func(history *history) { history.Reconfigurations++ })
	return response
}

func (vm *machine) CloneVMTask(ctx *simulator.Context, request *types.CloneVM_Task) soap.HasFault {
	location := &request.Spec.Location
	vm.chooseHost(ctx, location)
	// The stock UUID is made from the name, which would hide that a VM was replaced.
	if request.Spec.Config == nil {
		request.Spec.Config = &types.VirtualMachineConfigSpec{}
	}
	request.Spec.Config.Uuid = uuid.NewString()
	// vCenter keeps an escape such as %2f as it is. The stock simulator escapes it again, and loses the VM's files.
	name := request.Name
	request.Name = strings.ReplaceAll(name, "%", "_")

	response := vm.VirtualMachine.CloneVMTask(ctx, request).(*methods.CloneVM_TaskBody)
	if response.Res == nil {
		return response
	}
	if created, ok := finish(ctx, response.Res.Returnval).Result.(types.ManagedObjectReference); ok {
		clone := ctx.Map.Get(created).(*simulator.VirtualMachine)
		ctx.WithLock(clone, func() {
			clone.Name, clone.Config.Name, clone.Summary.Config.Name = name, name, name
			clone.Config.Firmware, clone.Config.Annotation = vm.Config.Firmware, vm.Config.Annotation
			clone.Config.Flags, clone.Config.VAppConfig = vm.Config.Flags, vm.Config.VAppConfig
			for _, disk := range disksOf(clone) {
				renewUUID(disk)
			}
			relocateFiles(ctx, clone, location)
		})
		linked := slices.Contains([]string{"createNewChildDiskBacking", "moveAllDiskBackingsAndAllowSharing"}, location.DiskMoveType)
		histories.edit(created, func(history *history) { history.ClonedFrom, history.LinkedClone = vm.Name, linked })
	}
	return response
}

func (vm *machine) RelocateVMTask(ctx *simulator.Context, request *types.RelocateVM_Task) soap.HasFault {
	if reason := cmp.Or(faults.injected(vm, "vMotion"), vm.whyNotRelocated(ctx, &request.Spec)); reason != "" {
		return &methods.RelocateVM_TaskBody{Res: &types.RelocateVM_TaskResponse{Returnval: vm.failedTask(ctx, "relocateVm", reason)}}
	}
	vm.chooseHost(ctx, &request.Spec)
	response := vm.VirtualMachine.RelocateVMTask(ctx, request).(*methods.RelocateVM_TaskBody)
	if finish(ctx, response.Res.Returnval).Error == nil {
		relocateFiles(ctx, vm.VirtualMachine, &request.Spec)
	}
	return response
}

// Every VM is reported as version 13, so the provider would upgrade a newer one to the version that it has.
func (vm *machine) UpgradeVMTask(ctx *simulator.Context, request *types.UpgradeVM_Task) soap.HasFault {
	if request.Version != vm.Config.Version {
		return vm.VirtualMachine.UpgradeVMTask(ctx, request)
	}
	task := simulator.CreateTask(vm.VirtualMachine, "upgradeVm", func(*simulator.Task) (types.AnyType, types.BaseMethodFault) { return nil, nil })
	return &methods.UpgradeVM_TaskBody{Res: &types.UpgradeVM_TaskResponse{Returnval: task.Run(ctx)}}
}

func (vm *machine) PowerOffVMTask(ctx *simulator.Context, request *types.PowerOffVM_Task) soap.HasFault {
	histories.edit(vm.Self, func(history *history) { history.Shutdowns++ })
	return vm.VirtualMachine.PowerOffVMTask(ctx, request)
}

func (vm *machine) ShutdownGuest(ctx *simulator.Context, request *types.ShutdownGuest) soap.HasFault {
	histories.edit(vm.Self, func(history *history) { history.Shutdowns++ })
	return vm.VirtualMachine.ShutdownGuest(ctx, request)
}

// chooseHost stands in for DRS. The stock simulator keeps the source's host, even in another cluster.
func (vm *machine) chooseHost(ctx *simulator.Context, location *types.VirtualMachineRelocateSpec) {
	if location.Host != nil || location.Pool == nil {
		return
	}
	var hosts []types.ManagedObjectReference
	switch owner := ctx.Map.Get(ctx.Map.Get(*location.Pool).(*simulator.ResourcePool).Owner).(type) {
	case *simulator.ClusterComputeResource:
		hosts = owner.Host
	case *mo.ComputeResource:
		hosts = owner.Host
	}
	if !slices.Contains(hosts, *vm.Runtime.Host) {
		location.Host = &hosts[0]
	}
}

func finish(ctx *simulator.Context, ref types.ManagedObjectReference) types.TaskInfo {
	task := ctx.Map.Get(ref).(*simulator.Task)
	task.Wait()
	return task.Info
}
