package main

import (
	"strconv"

	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/methods"
	"github.com/vmware/govmomi/vim25/mo"
	"github.com/vmware/govmomi/vim25/soap"
	"github.com/vmware/govmomi/vim25/types"
)

// storageDrs places everything on a datastore cluster's first datastore. The stock one cannot apply what it recommends.
type storageDrs struct {
	mo.StorageResourceManager
	requests []types.StoragePlacementSpec
}

func addStorageDrs() {
	manager := &storageDrs{}
	manager.Self = *client.ServiceContent.StorageResourceManager
	registry.Put(manager)
}

func (drs *storageDrs) RecommendDatastores(request *types.RecommendDatastores) soap.HasFault {
	recommendation := types.ClusterRecommendation{Key: strconv.Itoa(len(drs.requests)), Type: "V1", Rating: 1}
	drs.requests = append(drs.requests, request.StorageSpec)
	result := types.StoragePlacementResult{Recommendations: []types.ClusterRecommendation{recommendation}}
	return &methods.RecommendDatastoresBody{Res: &types.RecommendDatastoresResponse{Returnval: result}}
}

func (drs *storageDrs) ApplyStorageDrsRecommendationTask(ctx *simulator.Context, request *types.ApplyStorageDrsRecommendation_Task) soap.HasFault {
	spec := drs.requests[must(strconv.Atoi(request.Key[0]))]
	outcome := finish(ctx, place(ctx, spec))
	task := simulator.CreateTask(drs, "applyStorageDrsRecommendation", func(*simulator.Task) (types.AnyType, types.BaseMethodFault) {
		if outcome.Error != nil {
			return nil, outcome.Error.Fault
		}
		if created, ok := outcome.Result.(types.ManagedObjectReference); ok {
			return types.ApplyStorageRecommendationResult{Vm: &created}, nil
		}
		return types.ApplyStorageRecommendationResult{}, nil
	})
	return &methods.ApplyStorageDrsRecommendation_TaskBody{Res: &types.ApplyStorageDrsRecommendation_TaskResponse{Returnval: task.Run(ctx)}}
}

func place(ctx *simulator.Context, spec types.StoragePlacementSpec) (task types.ManagedObjectReference) {
	vm := &machine{ctx.Map.Get(*spec.Vm).(*simulator.VirtualMachine)}
	var datastore *types.ManagedObjectReference
	if pod := spec.PodSelectionSpec.StoragePod; pod != nil {
		datastore = &ctx.Map.Get(*pod).(*simulator.StoragePod).ChildEntity[0]
	}
	ctx.WithLock(vm, func() {
		switch types.StoragePlacementSpecPlacementType(spec.Type) {
		case types.StoragePlacementSpecPlacementTypeClone:
			spec.CloneSpec.Location.Datastore, spec.CloneSpec.Location.Disk = datastore, nil
			request := &types.CloneVM_Task{This: vm.Self, Folder: *spec.Folder, Name: spec.CloneName, Spec: *spec.CloneSpec}
			task = vm.CloneVMTask(ctx, request).(*methods.CloneVM_TaskBody).Res.Returnval
		case types.StoragePlacementSpecPlacementTypeRelocate:
			spec.RelocateSpec.Datastore, spec.RelocateSpec.Disk = datastore, nil
			request := &types.RelocateVM_Task{This: vm.Self, Spec: *spec.RelocateSpec}
			task = vm.RelocateVMTask(ctx, request).(*methods.RelocateVM_TaskBody).Res.Returnval
		default:
			request := &types.ReconfigVM_Task{This: vm.Self, Spec: *spec.ConfigSpec}
			task = vm.ReconfigVMTask(ctx, request).(*methods.ReconfigVM_TaskBody).Res.Returnval
		}
	})
	return task
}
