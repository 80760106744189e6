// This program uses the guide's Go client. main.ts and main.py do the same with theirs.
package main

import (
	"context"
	"fmt"
	"os"
	"time"

	"example/meterbook"
)

func connect(key string, timeout time.Duration) *meterbook.Client {
	return &meterbook.Client{URL: os.Getenv("URL"), Key: key, Timeout: timeout}
}

func event(id, subject string) meterbook.Event {
	return meterbook.Event{
		SpecVersion: "1.0", Source: "gateway", ID: id, Type: "request", Subject: subject,
		Time: time.Date(2026, 4, 1, 9, 0, 0, 0, time.UTC), Data: map[string]any{"calls": 31000},
	}
}

func main() {
	ctx := context.Background()
	client := connect(os.Getenv("KEY"), time.Minute)
	events := []meterbook.Event{event("run-1", "eu/shop"), event("run-2", "unknown")}

	fmt.Println("at first:", client.ShouldServe(ctx, "eu/shop"))
	rejected, err := client.Report(ctx, events)
	if err != nil {
		panic(err)
	}
	for _, r := range rejected {
		fmt.Println("rejected:", r.Index)
	}
	fmt.Println("over budget:", client.ShouldServe(ctx, "eu/shop"))
	fmt.Println("unknown:", client.ShouldServe(ctx, "unknown"))
	fmt.Println("in an outage:", client.ShouldServe(ctx, "eu/shop"))
	fmt.Println("timed out:", connect("hang", 50*time.Millisecond).ShouldServe(ctx, "eu/shop"))
	for _, key := range []string{"wrong", "overloaded"} {
		if _, err := connect(key, time.Minute).Report(ctx, events); err != nil {
			fmt.Println("failed:", key)
		}
	}
}
