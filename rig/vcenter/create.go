package main

import (
	"cmp"

	"github.com/google/uuid"
	"github.com/vmware/govmomi/find"
	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/types"
)

// vmSpec describes a VM or template that is made outside OpenTofu. vcenter-types.ts documents it.
type vmSpec struct {
	Name, Datacenter, Cluster, Folder, Datastore, GuestID, Firmware, ScsiType, Annotation string
	SecureBoot, HotAdd, Template, Snapshot, PoweredOff, Cdrom, TPM, VappIso               bool
	CPUs, CoresPerSocket                                                                  int32
	MemoryMib                                                                             int64
	MoreControllers                                                                       []controllerSpec
	Disks                                                                                 []diskSpec
	NICs                                                                                  []struct{ Network, MAC, AdapterType string }
	ExtraConfig                                                                           map[string]string
}

type diskSpec struct {
	SizeGib          int64
	Label, Datastore string
	Unit             *int32
	Thick            bool
}

// createVM makes a VM with the settings that the vSphere Client gives a new one.
func createVM(spec vmSpec) {
	finder := find.NewFinder(client.Client)
	datacenter := must(finder.Datacenter(background, cmp.Or(spec.Datacenter, datacenters[0].name)))
	finder.SetDatacenter(datacenter)
	cluster := must(finder.ComputeResource(background, cmp.Or(spec.Cluster, datacenters[0].clusters[0])))
	datastore := cmp.Or(spec.Datastore, "my-datastore")
	yes, firmware := types.NewBool(true), spec.Firmware
	if spec.TPM {
		firmware = "efi"
	}

	created := wait(folderIn(datacenter, spec.Folder).CreateVM(background, types.VirtualMachineConfigSpec{
		Name: spec.Name, Uuid: uuid.NewString(), Annotation: spec.Annotation,
		GuestId: cmp.Or(spec.GuestID, "freebsd14_64Guest"), Firmware: firmware,
		NumCPUs: cmp.Or(spec.CPUs, 1), NumCoresPerSocket: types.NewInt32(cmp.Or(spec.CoresPerSocket, 1)), MemoryMB: cmp.Or(spec.MemoryMib, 1024),
		CpuHotAddEnabled: &spec.HotAdd, MemoryHotAddEnabled: &spec.HotAdd,
		BootOptions:  &types.VirtualMachineBootOptions{EfiSecureBootEnabled: &spec.SecureBoot, BootRetryDelay: 10000},
		Flags:        &types.VirtualMachineFlagInfo{EnableLogging: yes, VirtualExecUsage: "hvAuto", VirtualMmuUsage: "automatic"},
		Tools:        &types.ToolsConfigInfo{AfterPowerOn: yes, AfterResume: yes, BeforeGuestStandby: yes, BeforeGuestShutdown: yes, ToolsUpgradePolicy: "manual"},
		Files:        &types.VirtualMachineFileInfo{VmPathName: "[" + datastore + "]"},
		DeviceChange: must(devicesFor(spec, finder).ConfigSpec(types.VirtualDeviceConfigSpecOperationAdd)),
		ExtraConfig:  optionValues(spec.ExtraConfig),
	}, must(cluster.ResourcePool(background)), nil))

	stored := registry.Get(created).(*simulator.VirtualMachine)
	locked(stored, func() {
		stored.Config.SwapPlacement = "inherit"
		labelDisks(stored)
		if spec.VappIso {
			stored.Config.VAppConfig = &types.VmConfigInfo{OvfEnvironmentTransport: []string{"iso"}}
		}
	})
	vm := object.NewVirtualMachine(client.Client, created)
	if spec.Snapshot {
		wait(vm.CreateSnapshot(background, "base", "", false, false))
	}
	if spec.Template {
		check(vm.MarkAsTemplate(background))
	} else if !spec.PoweredOff {
		wait(vm.PowerOn(background))
	}
}

func folderIn(datacenter *object.Datacenter, name string) *object.Folder {
	root := must(datacenter.Folders(background)).VmFolder
	if name == "" {
		return root
	}
	if existing := must(object.NewSearchIndex(client.Client).FindChild(background, root, name)); existing != nil {
		return existing.(*object.Folder)
	}
	return must(root.CreateFolder(background, name))
}

func devicesFor(spec vmSpec, finder *find.Finder) (devices object.VirtualDeviceList) {
	for _, controller := range append([]controllerSpec{{Type: spec.ScsiType}}, spec.MoreControllers...) {
		devices = append(devices, newController(devices, controller))
	}
	if spec.Disks == nil {
		spec.Disks = []diskSpec{{SizeGib: 10}}
	}
	for _, wanted := range spec.Disks {
		disk := newDisk(devices, wanted.SizeGib, wanted.Unit)
		disk.DeviceInfo, backingOf(disk).ThinProvisioned = &types.Description{Label: wanted.Label}, types.NewBool(!wanted.Thick)
		if wanted.Datastore != "" {
			backingOf(disk).FileName = "[" + wanted.Datastore + "]"
		}
		renewUUID(disk)
		devices = append(devices, disk)
	}
	for index, wanted := range spec.NICs {
		backing := must(must(finder.Network(background, wanted.Network)).EthernetCardBackingInfo(background))
		device := must(devices.CreateEthernetCard(cmp.Or(wanted.AdapterType, "vmxnet3"), backing))
		card := device.(types.BaseVirtualEthernetCard).GetVirtualEthernetCard()
		card.Key, card.ControllerKey, card.UnitNumber = int32(4000+index), pciControllerKey, types.NewInt32(int32(firstNicUnit+index))
		card.AddressType, card.MacAddress = "assigned", wanted.MAC
		devices = append(devices, device)
	}
	if spec.TPM {
		devices = append(devices, newTPM())
	}
	if spec.Cdrom {
		ide := &types.VirtualIDEController{}
		ide.Key = ideControllerKey
		devices = append(devices, must(devices.CreateCdrom(ide)))
	}
	return devices
}

const pciControllerKey, ideControllerKey, firstNicUnit = 100, 200, 7

func optionValues(values map[string]string) (options []types.BaseOptionValue) {
	for key, value := range values {
		options = append(options, &types.OptionValue{Key: key, Value: value})
	}
	return options
}
