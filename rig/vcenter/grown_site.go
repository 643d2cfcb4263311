package main

import (
	"fmt"
	"strings"

	"github.com/vmware/govmomi/find"
	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vapi/library"
	"github.com/vmware/govmomi/vim25/types"
)

// What a vCenter gathers over the years, and a discovery has to read.
func init() {
	action("create-many", func(input struct {
		vmSpec
		From, Count int
	}) {
		for number := input.From; number < input.From+input.Count; number++ {
			spec := input.vmSpec
			spec.Name = fmt.Sprintf("%s%d", spec.Name, number)
			createVM(spec)
		}
	})
	action("nest-datacenter", func(input struct{ Datacenter, Folder string }) {
		datacenter := must(find.NewFinder(client.Client).Datacenter(background, input.Datacenter))
		folder := must(object.NewRootFolder(client.Client).CreateFolder(background, input.Folder))
		wait(folder.MoveInto(background, []types.ManagedObjectReference{datacenter.Reference()}))
	})
	action("give-name", func(input struct {
		target
		Name string
	}) {
		vm := registry.Get(input.vm().Reference()).(*simulator.VirtualMachine)
		locked(vm, func() { vm.Name = input.Name })
	})
	action("put-in-vapp", putInVApp)
	action("set-vlan", func(input struct {
		PortGroup string
		Vlan      int32
	}) {
		found := must(find.NewFinder(client.Client).Network(background, input.PortGroup))
		group := registry.Get(found.Reference()).(*simulator.DistributedVirtualPortgroup)
		locked(group, func() {
			group.Config.DefaultPortConfig = &types.VMwareDVSPortSetting{Vlan: &types.VmwareDistributedVirtualSwitchVlanIdSpec{VlanId: input.Vlan}}
		})
	})
	// vCenter marks a switch's uplink port group, and the stock simulator does not.
	action("mark-uplinks", func(any) {
		for _, entity := range registry.All("DistributedVirtualPortgroup") {
			group := entity.(*simulator.DistributedVirtualPortgroup)
			locked(group, func() { group.Config.Uplink = types.NewBool(strings.Contains(group.Name, "-DVUplinks-")) })
		}
	})
	action("add-attribute", func(input struct{ Name, For string }) {
		must(object.NewCustomFieldsManager(client.Client).Add(background, input.Name, input.For, nil, nil))
	})
	action("add-library-item", func(input struct{ Library, Name string }) {
		id := must(libraryManager().GetLibraryByName(background, input.Library)).ID
		must(libraryManager().CreateLibraryItem(background, library.Item{Name: input.Name, Type: "ovf", LibraryID: id}))
	})
	action("assign-policy", func(input struct{ Moid, Policy string }) { policies.assigned.Store(input.Moid, input.Policy) })
	// As when its datastore is gone. The command "vms" cannot describe such a VM.
	action("lose-config", func(input target) {
		vm := registry.Get(input.vm().Reference()).(*simulator.VirtualMachine)
		locked(vm, func() { vm.Config, vm.Runtime.ConnectionState = nil, "inaccessible" })
	})
}

// A VM in a vApp has no folder of its own.
func putInVApp(input struct {
	target
	Name string
}) {
	vm := registry.Get(input.vm().Reference()).(*simulator.VirtualMachine)
	folder, pool := object.NewFolder(client.Client, *vm.Parent), object.NewResourcePool(client.Client, *vm.ResourcePool)
	vApp := must(pool.CreateVApp(background, input.Name, types.DefaultResourceConfigSpec(), types.VAppConfigSpec{}, folder)).Reference()
	locked(vm, func() { vm.Parent, vm.ParentVApp, vm.ResourcePool = nil, &vApp, &vApp })
}
