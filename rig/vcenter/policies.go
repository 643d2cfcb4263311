package main

import (
	"fmt"
	"sync"

	"github.com/vmware/govmomi/pbm/methods"
	pbm "github.com/vmware/govmomi/pbm/simulator"
	pbmtypes "github.com/vmware/govmomi/pbm/types"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/mo"
	"github.com/vmware/govmomi/vim25/soap"
	"github.com/vmware/govmomi/vim25/types"
)

// policyBook remembers which storage policy each VM and disk was given. The stock simulator forgets.
type policyBook struct {
	types.ManagedObjectReference
	assigned sync.Map
}

var policies = &policyBook{ManagedObjectReference: types.ManagedObjectReference{Type: "PolicyBook", Value: "policies"}}

func policyService() *simulator.Registry {
	service := pbm.New()
	service.Handler = func(_ *simulator.Context, method *simulator.Method) (mo.Reference, types.BaseMethodFault) {
		calls.add(method.Name)
		if method.Name == "PbmQueryAssociatedProfile" || method.Name == "PbmQueryAssociatedProfiles" {
			return divert(method, policies), nil
		}
		return nil, nil
	}
	return service
}

func (book *policyBook) PbmQueryAssociatedProfile(request *pbmtypes.PbmQueryAssociatedProfile) soap.HasFault {
	response := &pbmtypes.PbmQueryAssociatedProfileResponse{}
	if id := book.of(request.Entity.Key); id != "" {
		response.Returnval = []pbmtypes.PbmProfileId{{UniqueId: id}}
	}
	return &methods.PbmQueryAssociatedProfileBody{Res: response}
}

func (book *policyBook) PbmQueryAssociatedProfiles(request *pbmtypes.PbmQueryAssociatedProfiles) soap.HasFault {
	response := &pbmtypes.PbmQueryAssociatedProfilesResponse{}
	for _, entity := range request.Entities {
		if id := book.of(entity.Key); id != "" {
			response.Returnval = append(response.Returnval, pbmtypes.PbmQueryProfileResult{Object: entity, ProfileId: []pbmtypes.PbmProfileId{{UniqueId: id}}})
		}
	}
	return &methods.PbmQueryAssociatedProfilesBody{Res: response}
}

func (book *policyBook) assign(key string, profiles []types.BaseVirtualMachineProfileSpec) {
	for _, profile := range profiles {
		if defined, ok := profile.(*types.VirtualMachineDefinedProfileSpec); ok {
			book.assigned.Store(key, defined.ProfileId)
		}
	}
}

func (book *policyBook) of(key string) string {
	stored, _ := book.assigned.Load(key)
	id, _ := stored.(string)
	return id
}

func diskKey(vm types.ManagedObjectReference, device int32) string {
	return fmt.Sprintf("%s:%d", vm.Value, device)
}
