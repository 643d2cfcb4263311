package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"

	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vapi/vcenter"
	"github.com/vmware/govmomi/vim25/types"
)

// What vCenter is documented to refuse, and the stock simulator accepts. Each function gives a reason, or "".

func (vm *machine) whyNotReconfigured(spec *types.VirtualMachineConfigSpec) string {
	return cmp.Or(vm.unevenSockets(spec), vm.impossibleResize(spec), vm.invalidDevice(spec))
}

func (vm *machine) isRunning() bool {
	return vm.Runtime.PowerState == types.VirtualMachinePowerStatePoweredOn
}

func (vm *machine) unevenSockets(spec *types.VirtualMachineConfigSpec) string {
	hardware := vm.Config.Hardware
	cpus, cores := cmp.Or(spec.NumCPUs, hardware.NumCPU), valueOf(cmp.Or(spec.NumCoresPerSocket, hardware.NumCoresPerSocket))
	if cores > 0 && cpus%cores != 0 {
		return fmt.Sprintf("%d CPUs are not a multiple of %d cores per socket", cpus, cores)
	}
	return ""
}

const linuxHotAddBarrierMib = 3072

func (vm *machine) impossibleResize(spec *types.VirtualMachineConfigSpec) string {
	config, memory := vm.Config, int64(vm.Config.Hardware.MemoryMB)
	moreCPUs, moreMemory := spec.NumCPUs > config.Hardware.NumCPU, spec.MemoryMB > memory
	switch {
	case !vm.isRunning() || !(moreCPUs || moreMemory):
		return ""
	case moreCPUs && !valueOf(config.CpuHotAddEnabled), moreMemory && !valueOf(config.MemoryHotAddEnabled):
		return "hot-add is not enabled"
	case strings.HasPrefix(config.GuestId, "freebsd"):
		return "hot-add is not supported for this guest operating system"
	case !strings.HasPrefix(config.GuestId, "win") && memory <= linuxHotAddBarrierMib && spec.MemoryMB > linuxHotAddBarrierMib:
		return "a Linux guest cannot hot-add memory across 3 GB"
	}
	return ""
}

func (vm *machine) invalidDevice(spec *types.VirtualMachineConfigSpec) string {
	devices := object.VirtualDeviceList(vm.Config.Hardware.Device)
	for _, change := range spec.DeviceChange {
		switch device := change.GetVirtualDeviceConfigSpec().Device.(type) {
		case *types.VirtualDisk:
			old, exists := devices.FindByKey(device.Key).(*types.VirtualDisk)
			if exists && vm.Snapshot != nil && device.CapacityInKB > old.CapacityInKB {
				return "a disk that has a snapshot cannot be extended"
			}
		case types.BaseVirtualSCSIController:
			if sharing := device.GetVirtualSCSIController().SharedBus; !slices.Contains(sharing.Values(), sharing) {
				return fmt.Sprintf("%q is no kind of SCSI bus sharing", sharing)
			}
		case *types.VirtualTPM:
			if vm.isRunning() {
				return "a TPM cannot be added or removed while the VM runs"
			}
			if cmp.Or(spec.Firmware, vm.Config.Firmware) != "efi" {
				return "a TPM needs EFI firmware"
			}
		}
	}
	return ""
}

func (vm *machine) whyNotRelocated(ctx *simulator.Context, spec *types.VirtualMachineRelocateSpec) string {
	if spec.Host != nil || spec.Pool == nil {
		return ""
	}
	cluster, ok := ctx.Map.Get(ctx.Map.Get(*spec.Pool).(*simulator.ResourcePool).Owner).(*simulator.ClusterComputeResource)
	if ok && !valueOf(drsOf(cluster).Enabled) && !slices.Contains(cluster.Host, *vm.Runtime.Host) {
		return "a move into a cluster without DRS needs a host"
	}
	return ""
}

func drsOf(cluster *simulator.ClusterComputeResource) *types.ClusterDrsConfigInfo {
	return &cluster.ConfigurationEx.(*types.ClusterConfigInfoEx).DrsConfig
}

// The network mappings of a library item's deployment are a map, sent as a list.
func refuseEqualMappingKeys(mux *http.ServeMux) {
	const path = "/rest/com/vmware/vcenter/ovf/library-item/"
	stock, _ := mux.Handler(httptest.NewRequest(http.MethodGet, path, nil))
	mux.HandleFunc("POST "+path, func(response http.ResponseWriter, request *http.Request) {
		body := must(io.ReadAll(request.Body))
		var deploy vcenter.Deploy
		_ = json.Unmarshal(body, &deploy) // The stock handler answers whatever is no deployment.
		seen := map[string]bool{}
		for _, mapping := range deploy.NetworkMappings {
			if seen[mapping.Key] {
				reason := fmt.Sprintf("network_mappings has the key %q twice", mapping.Key)
				faults.record(deploy.Name, reason)
				http.Error(response, reason, http.StatusBadRequest)
				return
			}
			seen[mapping.Key] = true
		}
		request.Body = io.NopCloser(bytes.NewReader(body))
		stock.ServeHTTP(response, request)
	})
}
