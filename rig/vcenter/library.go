package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"

	"github.com/vmware/govmomi/find"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vapi/library"
)

func init() {
	action("create-library", createLibrary)
	command("library-items", libraryItems)
}

type libraryName struct{ Name string }

func libraryManager() *library.Manager {
	return library.NewManager(tagManager().Client)
}

func libraryDatastore() *simulator.Datastore {
	datastore := must(find.NewFinder(client.Client).Datastore(background, "/dc-01/datastore/my-datastore"))
	return registry.Get(datastore.Reference()).(*simulator.Datastore)
}

func createLibrary(input libraryName) {
	storage := []library.StorageBacking{{DatastoreID: libraryDatastore().Self.Value, Type: "DATASTORE"}}
	must(libraryManager().CreateLibrary(background, library.Library{Name: input.Name, Type: "LOCAL", Storage: storage}))
}

// libraryItems gives the digests of the files that really arrived, by item and file name.
func libraryItems(input libraryName) any {
	id := must(libraryManager().GetLibraryByName(background, input.Name)).ID
	items := record{}
	for _, item := range must(libraryManager().GetLibraryItems(background, id)) {
		folder := filepath.Join(libraryDatastore().Info.GetDatastoreInfo().Url, "contentlib-"+id, item.ID)
		digests := record{}
		for _, path := range must(filepath.Glob(filepath.Join(folder, "*"))) {
			digests[filepath.Base(path)] = fmt.Sprintf("sha256:%x", sha256.Sum256(must(os.ReadFile(path))))
		}
		items[item.Name] = digests
	}
	return items
}
