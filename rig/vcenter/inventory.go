package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/simulator/esx"
	"github.com/vmware/govmomi/vim25/types"
)

// The inventory, named after the sample input. vcenter.ts lists it for the tests.
var datacenters = []struct {
	name, standaloneHost string
	clusters             []string
}{
	{"dc-01", "esx-01.example.org", []string{"testcluster12", "testcluster13"}},
	{"dc-02", "esx-02.example.org", []string{"testcluster21"}},
}

var templates = []vmSpec{
	{Name: "freebsd13_template", GuestID: "freebsd13_64Guest"},
	{Name: "freebsd14_template", GuestID: "freebsd14_64Guest"},
	{Name: "debian12_template", GuestID: "debian12_64Guest"},
	{Name: "efi_template", GuestID: "ubuntu64Guest", Firmware: "efi", SecureBoot: true, ScsiType: "lsilogic-sas"},
	{Name: "snapshot_template", GuestID: "freebsd14_64Guest", Snapshot: true},
}

func furnish(storage string) {
	for _, layout := range datacenters {
		datacenter := must(object.NewRootFolder(client.Client).CreateDatacenter(background, layout.name))
		folders := must(datacenter.Folders(background))
		standalone := wait(folders.HostFolder.AddStandaloneHost(background, types.HostConnectSpec{HostName: layout.standaloneHost}, true, nil, nil))
		hosts := must(object.NewComputeResource(client.Client, computeResourceOf(standalone)).Hosts(background))
		for _, name := range layout.clusters {
			hosts = append(hosts, addCluster(folders.HostFolder, name)...)
		}
		addDatastores(folders.DatastoreFolder, hosts, filepath.Join(storage, layout.name))
		addSwitch(folders.NetworkFolder, hosts, "my-vmware-switch", "my-vmware-network", "backend", "shared")
		addSwitch(must(folders.NetworkFolder.CreateFolder(background, "other")), hosts, "other-switch", "shared", "storage")
		for _, template := range templates {
			template.Datacenter, template.Cluster, template.Template = layout.name, layout.clusters[0], true
			createVM(template)
		}
	}
	reportHardwareVersion()
}

func computeResourceOf(ref types.ManagedObjectReference) types.ManagedObjectReference {
	if host, ok := registry.Get(ref).(*simulator.HostSystem); ok {
		return *host.Parent
	}
	return ref
}

func addCluster(folder *object.Folder, name string) []*object.HostSystem {
	cluster := must(folder.CreateCluster(background, name, types.ClusterConfigSpecEx{}))
	for number := 1; number <= 2; number++ {
		host := types.HostConnectSpec{HostName: fmt.Sprintf("%s-%d.example.org", name, number)}
		wait(cluster.AddHost(background, host, true, nil, nil))
	}
	root := must(cluster.ResourcePool(background))
	must(root.Create(background, "test", types.DefaultResourceConfigSpec()))
	production := must(root.Create(background, "production", types.DefaultResourceConfigSpec()))
	must(production.Create(background, "databases", types.DefaultResourceConfigSpec()))
	return must(cluster.Hosts(background))
}

// A datacenter's datastores share one folder, so that a move between them has only names to change.
func addDatastores(folder *object.Folder, hosts []*object.HostSystem, path string) {
	check(os.Mkdir(path, 0o700))
	add := func(name string) (created types.ManagedObjectReference) {
		for _, host := range hosts {
			system := must(host.ConfigManager().DatastoreSystem(background))
			must(system.CreateLocalDatastore(background, name, path))
		}
		return must(object.NewSearchIndex(client.Client).FindChild(background, folder, name)).Reference()
	}
	add("my-datastore")
	add("fast-datastore")
	members := []types.ManagedObjectReference{add("pod-datastore-1"), add("pod-datastore-2")}
	wait(must(folder.CreateStoragePod(background, "my-datastore-cluster")).MoveInto(background, members))
}

// With hardware version 0 reported, every in-place update ends in an invalid upgrade.
func reportHardwareVersion() {
	for _, ref := range registry.AllReference("EnvironmentBrowser") {
		ref.(*simulator.EnvironmentBrowser).QueryConfigOptionResponse.Returnval = &types.VirtualMachineConfigOption{
			Version:         esx.HardwareVersion,
			DefaultDevice:   esx.VirtualDevice,
			HardwareOptions: types.VirtualHardwareOption{HwVersion: 13},
		}
	}
}
