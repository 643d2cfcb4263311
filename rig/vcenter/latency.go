package main

import (
	"net/http"
	"sync/atomic"
	"time"
)

// A vCenter is seldom on loopback: every request, SOAP or REST, can be made to wait, and is counted.
var latency, requests atomic.Int64

func delayed(next http.Handler) http.Handler {
	return http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
		requests.Add(1)
		time.Sleep(time.Duration(latency.Load()))
		next.ServeHTTP(response, request)
	})
}

func init() {
	action("latency", func(input struct{ Milliseconds float64 }) {
		latency.Store(int64(input.Milliseconds * float64(time.Millisecond)))
	})
	command("requests", func(any) any { return requests.Swap(0) })
}
