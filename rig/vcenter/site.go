package main

import (
	"github.com/vmware/govmomi/find"
	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/types"
)

// What an administrator does to dc-01 between two discoveries.
func init() {
	action("add-port-group", func(input struct {
		Name string
		Vlan int32
	}) {
		found := must(find.NewFinder(client.Client).Network(background, "/dc-01/network/my-vmware-switch"))
		setting := &types.VMwareDVSPortSetting{Vlan: &types.VmwareDistributedVirtualSwitchVlanIdSpec{VlanId: input.Vlan}}
		spec := types.DVPortgroupConfigSpec{Name: input.Name, Type: "earlyBinding", NumPorts: 1, DefaultPortConfig: setting}
		wait(found.(*object.DistributedVirtualSwitch).AddPortgroup(background, []types.DVPortgroupConfigSpec{spec}))
	})
	action("rename", func(input struct {
		target
		Name string
	}) {
		wait(input.vm().Reconfigure(background, types.VirtualMachineConfigSpec{Name: input.Name}))
	})
	action("move", func(input struct {
		target
		Folder, Datastore, Pool string
	}) {
		finder := find.NewFinder(client.Client)
		datacenter := must(finder.Datacenter(background, "dc-01"))
		finder.SetDatacenter(datacenter)
		folder := folderIn(datacenter, input.Folder).Reference()
		datastore := must(finder.Datastore(background, input.Datastore)).Reference()
		pool := must(finder.ResourcePool(background, input.Pool)).Reference()
		spec := types.VirtualMachineRelocateSpec{Folder: &folder, Datastore: &datastore, Pool: &pool}
		wait(input.vm().Relocate(background, spec, types.VirtualMachineMovePriorityDefaultPriority))
	})
	action("relabel-disks", func(input struct {
		target
		Labels []string
	}) {
		stored := registry.Get(input.vm().Reference()).(*simulator.VirtualMachine)
		locked(stored, func() {
			for index, disk := range disksOf(stored) {
				disk.DeviceInfo.GetDescription().Label = input.Labels[index]
			}
		})
	})
}
