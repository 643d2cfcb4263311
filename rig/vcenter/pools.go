package main

import (
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/methods"
	"github.com/vmware/govmomi/vim25/soap"
	"github.com/vmware/govmomi/vim25/types"
)

// pool answers the one call to a resource pool that the stock simulator lacks.
type pool struct{ *simulator.ResourcePool }

func (target *pool) MoveIntoResourcePool(ctx *simulator.Context, request *types.MoveIntoResourcePool) soap.HasFault {
	for _, ref := range request.List {
		vm := ctx.Map.Get(ref).(*simulator.VirtualMachine)
		source := ctx.Map.Get(*vm.ResourcePool).(*simulator.ResourcePool)
		simulator.RemoveReference(&source.Vm, ref)
		target.Vm = append(target.Vm, ref)
		vm.ResourcePool = &target.Self
	}
	return &methods.MoveIntoResourcePoolBody{Res: &types.MoveIntoResourcePoolResponse{}}
}
