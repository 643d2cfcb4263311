package main

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"

	"github.com/vmware/govmomi/find"
	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/types"
)

// What people do to a VM's hardware in the vSphere Client.

type controllerSpec struct {
	Type   string
	Shared bool
}

func init() {
	action("add-disk", func(input struct {
		target
		SizeGib   int64
		Unit      int32
		Datastore string
	}) {
		devices := must(input.vm().Device(background))
		disk := newDisk(devices, input.SizeGib, &input.Unit)
		shares := &types.SharesInfo{Level: types.SharesLevelNormal, Shares: 1000}
		disk.StorageIOAllocation = &types.StorageIOAllocationInfo{Limit: types.NewInt64(-1), Shares: shares}
		if input.Datastore != "" {
			backingOf(disk).FileName = "[" + input.Datastore + "]"
		}
		check(input.vm().AddDevice(background, disk))
	})
	action("remove-disk", func(input struct {
		target
		Index    int
		KeepFile bool
	}) {
		vm := registry.Get(input.vm().Reference()).(*simulator.VirtualMachine)
		var disk *types.VirtualDisk
		locked(vm, func() { disk = disksOf(vm)[input.Index] })
		check(input.vm().RemoveDevice(background, input.KeepFile, disk))
	})
	action("remove-nics", func(input target) {
		nics := must(input.vm().Device(background)).SelectByType((*types.VirtualEthernetCard)(nil))
		check(input.vm().RemoveDevice(background, false, nics...))
	})
	action("add-controller", func(input struct {
		target
		controllerSpec
	}) {
		check(input.vm().AddDevice(background, newController(must(input.vm().Device(background)), input.controllerSpec)))
	})
	// The shutdown and the change of firmware that this takes are no part of the VM's history.
	action("add-tpm", func(input target) {
		vm := registry.Get(input.vm().Reference()).(*simulator.VirtualMachine)
		locked(vm, func() {
			vm.Config.Firmware, vm.Config.Hardware.Device = "efi", append(vm.Config.Hardware.Device, newTPM())
		})
	})
	action("snapshot", func(input target) {
		wait(input.vm().CreateSnapshot(background, "by hand", "", false, false))
		renameDisks(input, "-000001.vmdk")
	})
	action("remove-snapshots", func(input target) {
		wait(input.vm().RemoveAllSnapshot(background, nil))
		renameDisks(input, ".vmdk")
	})
	action("migrate", func(input struct {
		target
		Cluster string
	}) {
		cluster := must(find.NewFinder(client.Client).ClusterComputeResource(background, "/*/host/"+input.Cluster))
		host, pool := must(cluster.Hosts(background))[0].Reference(), must(cluster.ResourcePool(background)).Reference()
		wait(input.vm().Relocate(background, types.VirtualMachineRelocateSpec{Host: &host, Pool: &pool}, ""))
	})
	action("drs", func(input struct {
		Cluster string
		Enabled bool
	}) {
		found := must(find.NewFinder(client.Client).ClusterComputeResource(background, "/*/host/"+input.Cluster))
		cluster := registry.Get(found.Reference()).(*simulator.ClusterComputeResource)
		locked(cluster, func() { drsOf(cluster).Enabled = &input.Enabled })
	})
}

var diskFileEnding = regexp.MustCompile(`(-\d{6})?\.vmdk$`)

// While a VM has a snapshot, its disks are delta files.
func renameDisks(input target, ending string) {
	vm := registry.Get(input.vm().Reference()).(*simulator.VirtualMachine)
	locked(vm, func() {
		root := registry.Get(vm.Datastore[0]).(*simulator.Datastore).Summary.Url
		for _, disk := range disksOf(vm) {
			var file object.DatastorePath
			file.FromString(backingOf(disk).FileName)
			old := filepath.Join(root, file.Path)
			file.Path = diskFileEnding.ReplaceAllString(file.Path, ending)
			if err := os.Link(old, filepath.Join(root, file.Path)); !os.IsExist(err) {
				check(err)
			}
			backingOf(disk).FileName = file.String()
		}
	})
}

func newController(devices object.VirtualDeviceList, spec controllerSpec) types.BaseVirtualDevice {
	device := must(devices.CreateSCSIController(cmp.Or(spec.Type, "pvscsi")))
	if spec.Shared {
		device.(types.BaseVirtualSCSIController).GetVirtualSCSIController().SharedBus = types.VirtualSCSISharingPhysicalSharing
	}
	return device
}

// newDisk takes a unit as the provider counts it, or none for the first controller's next.
func newDisk(devices object.VirtualDeviceList, sizeGib int64, unit *int32) *types.VirtualDisk {
	var controller types.BaseVirtualController
	for _, device := range devices {
		if scsi, ok := device.(types.BaseVirtualSCSIController); ok && scsi.GetVirtualSCSIController().BusNumber == valueOf(unit)/15 {
			controller = device.(types.BaseVirtualController)
		}
	}
	disk := devices.CreateDisk(controller, types.ManagedObjectReference{}, "")
	disk.CapacityInKB, backingOf(disk).Sharing = sizeGib<<20, "sharingNone"
	if unit != nil {
		disk.UnitNumber = types.NewInt32(*unit % 15)
		if *disk.UnitNumber >= scsiControllerUnit {
			*disk.UnitNumber++
		}
	}
	return disk
}

func newTPM() *types.VirtualTPM {
	return &types.VirtualTPM{VirtualDevice: types.VirtualDevice{Key: 11000, DeviceInfo: &types.Description{Label: "Virtual TPM"}}}
}
