package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"os"

	"github.com/vmware/govmomi/find"
	"github.com/vmware/govmomi/object"
	"github.com/vmware/govmomi/simulator"
	"github.com/vmware/govmomi/vim25/types"
)

// control is what vcenter.ts talks to: each command takes and gives JSON.
var control = http.NewServeMux()

func command[Input any](name string, run func(Input) any) {
	control.HandleFunc("POST /"+name, func(response http.ResponseWriter, request *http.Request) {
		defer func() {
			if problem := recover(); problem != nil {
				http.Error(response, fmt.Sprint(problem), http.StatusBadRequest)
			}
		}()
		var input Input
		check(json.NewDecoder(request.Body).Decode(&input))
		check(json.NewEncoder(response).Encode(run(input)))
	})
}

func action[Input any](name string, run func(Input)) {
	command(name, func(input Input) any { run(input); return nil })
}

type target struct{ Moid string }

func (target target) vm() *object.VirtualMachine {
	return object.NewVirtualMachine(client.Client, types.ManagedObjectReference{Type: "VirtualMachine", Value: target.Moid})
}

func init() {
	command("vms", func(any) any { return describeVMs() })
	command("rules", func(any) any { return describeRules() })
	command("calls", func(any) any { return calls.take() })
	command("files", func(input struct{ Datacenter string }) any { return filesIn(input.Datacenter) })

	action("create", createVM)
	action("destroy", func(input target) { wait(input.vm().Destroy(background)) })
	action("power-off", func(input target) { wait(input.vm().PowerOff(background)) })
	action("power-on", func(input target) { wait(input.vm().PowerOn(background)) })
	action("extra-config", func(input struct {
		target
		Values map[string]string
	}) {
		wait(input.vm().Reconfigure(background, types.VirtualMachineConfigSpec{ExtraConfig: optionValues(input.Values)}))
	})
	action("tag", func(input struct {
		target
		Category, Name string
	}) {
		check(tagManager().AttachTag(background, ensureTag(input.Category, input.Name), input.vm()))
	})

	action("hold", func(input struct {
		Method string
		Skip   int
	}) {
		gate.arm(input.Method, input.Skip)
	})
	action("held", func(any) { <-gate.reached })
	action("release", func(any) { close(gate.released) })
}

func filesIn(datacenter string) []string {
	datastore := must(find.NewFinder(client.Client).Datastore(background, "/"+datacenter+"/datastore/my-datastore"))
	root := registry.Get(datastore.Reference()).(*simulator.Datastore).Summary.Url
	files := []string{}
	check(fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files = append(files, path)
		}
		return err
	}))
	return files
}
