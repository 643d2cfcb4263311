package main

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"

	"github.com/vmware/govmomi/vapi/rest"
	"github.com/vmware/govmomi/vapi/tags"
	"github.com/vmware/govmomi/vim25/types"
)

var tagManager = sync.OnceValue(func() *tags.Manager {
	session := rest.NewClient(client.Client)
	check(session.Login(background, login))
	return tags.NewManager(session)
})

func tagsOf(vm types.ManagedObjectReference) []record {
	attached := must(tagManager().GetAttachedTags(background, vm))
	slices.SortFunc(attached, func(a, b tags.Tag) int { return cmp.Compare(a.Name, b.Name) })
	return mapped(attached, func(tag tags.Tag) record {
		return record{"category": must(tagManager().GetCategory(background, tag.CategoryID)).Name, "name": tag.Name}
	})
}

// ensureTag finds a tag, or makes it and its category.
func ensureTag(category, name string) string {
	manager := tagManager()
	if _, err := manager.GetCategory(background, category); err != nil {
		must(manager.CreateCategory(background, &tags.Category{Name: category, Cardinality: "MULTIPLE"}))
	}
	categoryID := must(manager.GetCategory(background, category)).ID
	if tag, err := manager.GetTagForCategory(background, name, categoryID); err == nil {
		return tag.ID
	}
	return must(manager.CreateTag(background, &tags.Tag{Name: name, CategoryID: categoryID}))
}

// vCenter drops the prefix that the provider puts before a category's types. With it kept, no plan is ever empty.
func dropTypePrefix(mux *http.ServeMux) {
	const path = "/rest/com/vmware/cis/tagging/category"
	stock, _ := mux.Handler(httptest.NewRequest(http.MethodGet, path, nil))
	mux.HandleFunc("POST "+path, func(response http.ResponseWriter, request *http.Request) {
		body := bytes.ReplaceAll(must(io.ReadAll(request.Body)), []byte("urn:vim25:"), nil)
		request.Body = io.NopCloser(bytes.NewReader(body))
		stock.ServeHTTP(response, request)
	})
}
