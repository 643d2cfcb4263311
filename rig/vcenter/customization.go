package main

import (
	"sync"

	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/soap"
	"github.com/vmware/govmomi/vim25/types"
)

// customizations keeps the specification that each VM was sent. The stock simulator discards it at power-on.
var customizations sync.Map

func init() {
	command("customization", func(input target) any {
		if spec, ok := customizations.Load(input.Moid); ok {
			return describeCustomization(spec.(types.CustomizationSpec))
		}
		return nil
	})
}

func (vm *machine) CustomizeVMTask(ctx *simulator.Context, request *types.CustomizeVM_Task) soap.HasFault {
	customizations.Store(vm.Self.Value, request.Spec)
	return vm.VirtualMachine.CustomizeVMTask(ctx, request)
}

// describeCustomization keeps vSphere's own field names. JSON would not tell DHCP from any other empty generator.
func describeCustomization(spec types.CustomizationSpec) record {
	adapters := []record{}
	for _, mapping := range spec.NicSettingMap {
		_, dhcp := mapping.Adapter.Ip.(*types.CustomizationDhcpIpGenerator)
		adapters = append(adapters, record{"dhcp": dhcp, "settings": mapping.Adapter})
	}
	return record{"identity": spec.Identity, "globalIPSettings": spec.GlobalIPSettings, "adapters": adapters}
}
