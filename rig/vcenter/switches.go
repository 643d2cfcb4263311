package main

import (
	"slices"

	"github.com/google/uuid"
	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/methods"
	"github.com/vmware/govmomi/vim25/soap"
	"github.com/vmware/govmomi/vim25/types"
)

// The provider wants a switch of the VMware subtype, with named uplinks.
func addSwitch(folder *object.Folder, hosts []*object.HostSystem, name string, portGroups ...string) {
	created := wait(folder.CreateDVS(background, types.DVSCreateSpec{ConfigSpec: &types.VMwareDVSConfigSpec{
		DVSConfigSpec: types.DVSConfigSpec{
			Name:             name,
			UplinkPortPolicy: &types.DVSNameArrayUplinkPortPolicy{UplinkPortName: []string{"uplink1"}},
		},
	}}))
	remote := object.NewDistributedVirtualSwitch(client.Client, created)
	members := &types.DVSConfigSpec{}
	for _, host := range hosts {
		members.Host = append(members.Host, types.DistributedVirtualSwitchHostMemberConfigSpec{Operation: "add", Host: host.Reference()})
	}
	wait(remote.Reconfigure(background, members))
	for _, portGroup := range portGroups {
		wait(remote.AddPortgroup(background, []types.DVPortgroupConfigSpec{{Name: portGroup, Type: "earlyBinding", NumPorts: 1}}))
	}

	dvs := registry.Get(created).(*simulator.DistributedVirtualSwitch)
	// The stock UUID is made from the name, which two datacenters share.
	dvs.Uuid = uuid.NewString()
	dvs.Summary.Uuid, dvs.Config.GetDVSConfigInfo().Uuid = dvs.Uuid, dvs.Uuid
	parent := registry.Get(folder.Reference()).(*simulator.Folder)
	dvs.Self.Type = "VmwareDistributedVirtualSwitch"
	parent.ChildEntity[slices.Index(parent.ChildEntity, created)] = dvs.Self
	registry.Put(dvs)

	if stock, ok := registry.Get(*client.ServiceContent.DvSwitchManager).(*simulator.DistributedVirtualSwitchManager); ok {
		registry.Put(&switchManager{*stock})
	}
}

// The provider looks a network up through its switch's UUID.
type switchManager struct {
	simulator.DistributedVirtualSwitchManager
}

func (*switchManager) QueryDvsByUuid(ctx *simulator.Context, request *types.QueryDvsByUuid) soap.HasFault {
	for _, entity := range ctx.Map.All("VmwareDistributedVirtualSwitch") {
		if dvs := entity.(*simulator.DistributedVirtualSwitch); dvs.Uuid == request.Uuid {
			return &methods.QueryDvsByUuidBody{Res: &types.QueryDvsByUuidResponse{Returnval: &dvs.Self}}
		}
	}
	return &methods.QueryDvsByUuidBody{Fault_: simulator.Fault("no such switch", new(types.NotFound))}
}
