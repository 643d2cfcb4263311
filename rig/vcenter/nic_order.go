package main

import (
	"cmp"
	"slices"

	"github.com/vmware/govmomi/vim25/types"
)

// keepNICOrder undoes govmomi's move of an edited device to the end of the list, whose order the provider takes for
// that of the NICs.
func keepNICOrder(devices, before []types.BaseVirtualDevice) {
	placeBefore := func(nic types.BaseVirtualDevice) int {
		isSame := func(old types.BaseVirtualDevice) bool {
			return old.GetVirtualDevice().Key == nic.GetVirtualDevice().Key
		}
		if at := slices.IndexFunc(before, isSame); at >= 0 {
			return at
		}
		return len(before)
	}
	var places []int
	var nics []types.BaseVirtualDevice
	for at, device := range devices {
		if _, ok := device.(types.BaseVirtualEthernetCard); ok {
			places, nics = append(places, at), append(nics, device)
		}
	}
	slices.SortStableFunc(nics, func(a, b types.BaseVirtualDevice) int { return cmp.Compare(placeBefore(a), placeBefore(b)) })
	for index, at := range places {
		devices[at] = nics[index]
	}
}
