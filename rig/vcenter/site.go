package main

import (
	"maps"
	"slices"

	"github.com/vmware/govmomi/find"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/types"
)

// What an administrator does to dc-01 between two discoveries.
func init() {
	action("add-switch", func(input struct {
		Name  string
		Vlans map[string]int32
	}) {
		finder := find.NewFinder(client.Client)
		folders := must(must(finder.Datacenter(background, "dc-01")).Folders(background))
		hosts := must(finder.HostSystemList(background, "/dc-01/host/*/*"))
		addSwitch(folders.NetworkFolder, hosts, input.Name, slices.Sorted(maps.Keys(input.Vlans))...)
		for name, vlan := range input.Vlans {
			found := must(finder.Network(background, "/dc-01/network/"+name))
			stored := registry.Get(found.Reference()).(*simulator.DistributedVirtualPortgroup)
			stored.Config.DefaultPortConfig = &types.VMwareDVSPortSetting{Vlan: &types.VmwareDistributedVirtualSwitchVlanIdSpec{VlanId: vlan}}
		}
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
