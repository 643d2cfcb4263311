package main

import (
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/types"
)

// Before a migration the provider asks for a cluster as a plain ComputeResource, which vCenter understands.
func recognizeClusters(method *simulator.Method) {
	request, ok := method.Body.(*types.RetrievePropertiesEx)
	if !ok {
		return
	}
	for _, spec := range request.SpecSet {
		for index, wanted := range spec.ObjectSet {
			cluster := types.ManagedObjectReference{Type: "ClusterComputeResource", Value: wanted.Obj.Value}
			if wanted.Obj.Type == "ComputeResource" && registry.Get(cluster) != nil {
				spec.ObjectSet[index].Obj = cluster
			}
		}
	}
}
