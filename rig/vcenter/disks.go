package main

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/google/uuid"
	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/types"
)

var automaticLabel = regexp.MustCompile(`^(disk-[-\d]+|Hard disk \d+)$`)

// disksOf lists a VM's disks by controller and unit.
func disksOf(vm *simulator.VirtualMachine) []*types.VirtualDisk {
	disks := devicesOf[*types.VirtualDisk](vm)
	slices.SortFunc(disks, func(a, b *types.VirtualDisk) int { return cmp.Compare(unitOf(vm, a), unitOf(vm, b)) })
	return disks
}

func devicesOf[T any](vm *simulator.VirtualMachine) (found []T) {
	for _, device := range vm.Config.Hardware.Device {
		if device, ok := device.(T); ok {
			found = append(found, device)
		}
	}
	return found
}

// unitOf numbers disks as the provider does: 15 to a controller, leaving out the controller's own unit.
func unitOf(vm *simulator.VirtualMachine, disk *types.VirtualDisk) int32 {
	unit := *disk.UnitNumber
	scsi, ok := object.VirtualDeviceList(vm.Config.Hardware.Device).FindByKey(disk.ControllerKey).(types.BaseVirtualSCSIController)
	if !ok {
		return unit
	}
	if unit > scsiControllerUnit {
		unit--
	}
	return scsi.GetVirtualSCSIController().BusNumber*15 + unit
}

const scsiControllerUnit = 7

func backingOf(disk *types.VirtualDisk) *types.VirtualDiskFlatVer2BackingInfo {
	return disk.Backing.(*types.VirtualDiskFlatVer2BackingInfo)
}

// labelDisks numbers disks as vCenter does. A label that a test chose is kept.
func labelDisks(vm *simulator.VirtualMachine) {
	for index, disk := range disksOf(vm) {
		if description := disk.DeviceInfo.GetDescription(); automaticLabel.MatchString(description.Label) {
			description.Label = fmt.Sprintf("Hard disk %d", index+1)
		}
	}
}

// The stock UUID is made from the file name, which would hide that a disk was deleted and made again.
func renewUUID(disk *types.VirtualDisk) {
	backingOf(disk).Uuid = uuid.NewString()
}

// relocateFiles moves a VM's home and disks to the datastores that a clone or a migration names.
func relocateFiles(ctx *simulator.Context, vm *simulator.VirtualMachine, location *types.VirtualMachineRelocateSpec) {
	move := func(file *string, to types.ManagedObjectReference) {
		var path object.DatastorePath
		path.FromString(*file)
		path.Datastore = ctx.Map.Get(to).(*simulator.Datastore).Name
		*file = path.String()
		if !slices.Contains(vm.Datastore, to) {
			vm.Datastore = append(vm.Datastore, to)
		}
	}
	if location.Datastore != nil {
		move(&vm.Config.Files.VmPathName, *location.Datastore)
	}
	policies.assign(vm.Self.Value, location.Profile)
	for _, disk := range disksOf(vm) {
		target := location.Datastore
		for _, locator := range location.Disk {
			if locator.DiskId == disk.Key {
				policies.assign(diskKey(vm.Self, disk.Key), locator.Profile)
				if locator.Datastore.Value != "" {
					target = &locator.Datastore
				}
			}
		}
		if backing := backingOf(disk); target != nil {
			move(&backing.FileName, *target)
			backing.Datastore = target
		}
	}
}
