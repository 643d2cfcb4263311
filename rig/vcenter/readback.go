package main

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/mo"
	"github.com/vmware/govmomi/vim25/types"
)

// record is one JSON object. vcenter-types.ts gives the shapes.
type record = map[string]any

func describeVMs() []record {
	described := []record{}
	for _, entity := range registry.All("VirtualMachine") {
		vm := entity.(*simulator.VirtualMachine)
		tags := tagsOf(vm.Self)
		locked(vm, func() { described = append(described, describeVM(vm, tags)) })
	}
	return described
}

func describeVM(vm *simulator.VirtualMachine, tags []record) record {
	config, hardware, history := vm.Config, vm.Config.Hardware, histories.of(vm.Self)
	folder := ancestry(vm.Parent) // datacenter, "vm", folders
	pool := ancestry(vm.ResourcePool)
	host := ancestry(vm.Runtime.Host) // datacenter, "host", cluster, host
	return record{
		"name": vm.Name, "moid": vm.Self.Value, "uuid": config.Uuid, "template": config.Template,
		"datacenter": folder[0], "folder": path.Join(folder[2:]...), "cluster": host[2], "host": host[3],
		"pool": path.Join(pool[min(4, len(pool)):]...), "datastore": datastoreOf(config.Files.VmPathName),
		"power": vm.Runtime.PowerState, "guestId": config.GuestId, "annotation": config.Annotation,
		"cpus": hardware.NumCPU, "coresPerSocket": valueOf(hardware.NumCoresPerSocket), "memoryMib": hardware.MemoryMB,
		"cpuHotAdd": valueOf(config.CpuHotAddEnabled), "memoryHotAdd": valueOf(config.MemoryHotAddEnabled),
		"cpuReservationMhz": valueOf(config.CpuAllocation.Reservation), "memoryReservationMib": valueOf(config.MemoryAllocation.Reservation),
		"firmware": config.Firmware, "secureBoot": valueOf(config.BootOptions.EfiSecureBootEnabled),
		"scsiTypes": mapped(devicesOf[types.BaseVirtualSCSIController](vm), func(controller types.BaseVirtualSCSIController) string {
			return object.VirtualDeviceList{}.Type(controller.(types.BaseVirtualDevice))
		}),
		"disks": describeDisks(vm), "nics": describeNICs(vm), "cdroms": mapped(devicesOf[*types.VirtualCdrom](vm), describeCdrom),
		"tpm": len(devicesOf[*types.VirtualTPM](vm)) > 0, "hasSnapshot": vm.Snapshot != nil, "logging": valueOf(config.Flags.EnableLogging),
		"extraConfig": extraConfigOf(vm), "tags": tags, "customAttributes": customAttributesOf(vm),
		"storagePolicyId": policies.of(vm.Self.Value), "history": history,
	}
}

func describeDisks(vm *simulator.VirtualMachine) []record {
	return mapped(disksOf(vm), func(disk *types.VirtualDisk) record {
		backing := backingOf(disk)
		return record{
			"label": disk.DeviceInfo.GetDescription().Label, "unit": unitOf(vm, disk), "sizeGib": float64(disk.CapacityInKB) / (1 << 20),
			"uuid": backing.Uuid, "file": backing.FileName, "datastore": datastoreOf(backing.FileName),
			"thin": valueOf(backing.ThinProvisioned), "storagePolicyId": policies.of(diskKey(vm.Self, disk.Key)),
		}
	})
}

func describeNICs(vm *simulator.VirtualMachine) []record {
	cards := devicesOf[types.BaseVirtualEthernetCard](vm)
	slices.SortFunc(cards, func(a, b types.BaseVirtualEthernetCard) int {
		return cmp.Compare(*a.GetVirtualEthernetCard().UnitNumber, *b.GetVirtualEthernetCard().UnitNumber)
	})
	return mapped(cards, func(device types.BaseVirtualEthernetCard) record {
		card := device.GetVirtualEthernetCard()
		nic := record{
			"mac": card.MacAddress, "staticMac": strings.EqualFold(card.AddressType, "manual"),
			"adapterType": strings.ToLower(strings.TrimPrefix(fmt.Sprintf("%T", device), "*types.Virtual")),
		}
		switch backing := card.Backing.(type) {
		case *types.VirtualEthernetCardNetworkBackingInfo:
			nic["network"] = backing.DeviceName
		case *types.VirtualEthernetCardDistributedVirtualPortBackingInfo:
			ref := types.ManagedObjectReference{Type: "DistributedVirtualPortgroup", Value: backing.Port.PortgroupKey}
			group := registry.Get(ref).(*simulator.DistributedVirtualPortgroup)
			nic["network"], nic["switch"] = group.Name, nameOf(*group.Config.DistributedVirtualSwitch)
		}
		return nic
	})
}

func describeCdrom(cdrom *types.VirtualCdrom) record {
	if backing, ok := cdrom.Backing.(*types.VirtualCdromIsoBackingInfo); ok {
		return record{"iso": backing.FileName}
	}
	return record{}
}

func extraConfigOf(vm *simulator.VirtualMachine) record {
	values := record{}
	for _, option := range vm.Config.ExtraConfig {
		values[option.GetOptionValue().Key] = option.GetOptionValue().Value
	}
	delete(values, "govcsim")
	return values
}

func customAttributesOf(vm *simulator.VirtualMachine) record {
	values := record{}
	for _, field := range registry.CustomFieldsManager().Field {
		for _, value := range vm.CustomValue {
			if value := value.(*types.CustomFieldStringValue); value.Key == field.Key && value.Value != "" {
				values[field.Name] = value.Value
			}
		}
	}
	return values
}

func describeRules() []record {
	described := []record{}
	for _, entity := range registry.All("ClusterComputeResource") {
		cluster := entity.(*simulator.ClusterComputeResource)
		locked(cluster, func() {
			for _, rule := range cluster.ConfigurationEx.(*types.ClusterConfigInfoEx).Rule {
				if rule, ok := rule.(*types.ClusterAntiAffinityRuleSpec); ok {
					described = append(described, record{
						"cluster": cluster.Name, "name": rule.Name, "vms": slices.Sorted(slices.Values(mapped(rule.Vm, nameOf))),
						"enabled": valueOf(rule.Enabled), "mandatory": valueOf(rule.Mandatory),
					})
				}
			}
		})
	}
	return described
}

// ancestry names an entity and those above it, from its datacenter down.
func ancestry(ref *types.ManagedObjectReference) []string {
	if ref == nil {
		return nil
	}
	entity := registry.Get(*ref).(mo.Entity).Entity()
	if ref.Type == "Datacenter" {
		return []string{entity.Name}
	}
	return append(ancestry(entity.Parent), entity.Name)
}

func nameOf(ref types.ManagedObjectReference) string {
	if entity, ok := registry.Get(ref).(mo.Entity); ok {
		return entity.Entity().Name
	}
	return ref.Value
}

func datastoreOf(file string) string {
	var parsed object.DatastorePath
	parsed.FromString(file)
	return parsed.Datastore
}

func locked(entity mo.Reference, action func()) {
	registry.WithLock(&simulator.Context{Map: registry}, entity, action)
}

func mapped[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for index, item := range items {
		converted[index] = convert(item)
	}
	return converted
}

func valueOf[T any](pointer *T) (value T) {
	if pointer != nil {
		value = *pointer
	}
	return value
}
