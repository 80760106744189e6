package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/alecthomas/kong"
	"github.com/goccy/go-yaml"
	"github.com/rogpeppe/go-internal/testscript"

	"meterbook/store/storetest"
)

func TestMain(m *testing.M) {
	testscript.Main(withPostgres{m}, map[string]func(){"meterbook": main})
}

type withPostgres struct{ m *testing.M }

func (w withPostgres) Run() int { return storetest.Main(w.m) }

func TestCommands(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"start": start, "stop": stop, "call": call, "keep": keep, "postgres": postgres,
		},
		Setup: func(env *testscript.Env) error {
			env.Values[stateKey{}] = &state{t: env.T().(testing.TB)}
			return nil
		},
	})
}

func TestReleasedCommandsAndFlagsAreStillThere(t *testing.T) {
	current := describe(kong.Must(&cli{}, parserOptions()...).Model.Node)
	for _, file := range storetest.Must(filepath.Glob("testdata/release-*/flags.txt")) {
		for line := range strings.Lines(string(storetest.Must(os.ReadFile(file)))) {
			if !slices.Contains(current, strings.TrimSpace(line)) {
				t.Errorf("%s has this, which is gone or changed: %s", file, line)
			}
		}
	}
}

// describe lists a command, and each of its arguments, flags and allowed values, one a line.
func describe(command *kong.Node) (lines []string) {
	name := command.FullPath()
	lines = append(lines, name)
	for _, argument := range command.Positional {
		lines = append(lines, fmt.Sprintf("%s argument %d", name, argument.Position+1))
	}
	for _, flag := range command.Flags {
		line := fmt.Sprintf("%s --%s", name, flag.Name)
		lines = append(lines, fmt.Sprintf("%s env=%s default=%q takes-value=%t", line, strings.Join(flag.Envs, ","), flag.Default, !flag.IsBool()))
		if flag.Short != 0 {
			lines = append(lines, fmt.Sprintf("%s is also -%c", line, flag.Short))
		}
		if !flag.Required {
			lines = append(lines, line+" is optional")
		}
		for value := range strings.SplitSeq(flag.Enum, ",") {
			if value != "" {
				lines = append(lines, line+" takes "+value)
			}
		}
	}
	for _, child := range command.Children {
		lines = append(lines, describe(child)...)
	}
	return lines
}

type stateKey struct{}

type state struct {
	t    testing.TB
	stop func() error
}

// postgres NAME sets a variable to the URL of an empty database.
func postgres(ts *testscript.TestScript, _ bool, args []string) {
	ts.Setenv(args[0], storetest.PostgresURL(ts.Value(stateKey{}).(*state).t))
}

// keep NAME FILE PATTERN sets a variable to the pattern's first match in a file, or in stdout.
func keep(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile(args[2]).FindString(ts.ReadFile(args[1]))
	if match == "" {
		ts.Fatalf("%s has no %s", args[1], args[2])
	}
	ts.Setenv(args[0], match)
}

var printedAddress = regexp.MustCompile(`(?m)^(?:Meterbook|The demo) is at.*http://(127\.0\.0\.1:\d+)`)

// start ARGS runs a server on a free port, waits until it answers, and sets $ADDRESS. It prints to server.log.
func start(ts *testscript.TestScript, _ bool, args []string) {
	log := storetest.Must(os.Create(ts.MkAbs("server.log")))
	server := exec.Command("meterbook", append(args, "--listen", "127.0.0.1:0")...)
	server.Dir, server.Stdout, server.Stderr, server.Env = ts.MkAbs("."), log, log, []string{"TMPDIR=" + ts.Getenv("TMPDIR")}
	ts.Check(server.Start())
	ended := make(chan error, 1)
	go func() { ended <- errors.Join(server.Wait(), log.Close()) }()
	end := sync.OnceValue(func() error { return errors.Join(server.Process.Signal(os.Interrupt), <-ended) })
	ts.Value(stateKey{}).(*state).stop = end
	ts.Defer(func() { _ = end() }) // A script that cares says stop.
	for !printedAddress.MatchString(ts.ReadFile("server.log")) {
		if time.Sleep(10 * time.Millisecond); len(ended) > 0 {
			ts.Fatalf("the server ended: %s", ts.ReadFile("server.log"))
		}
	}
	ts.Setenv("ADDRESS", printedAddress.FindStringSubmatch(ts.ReadFile("server.log"))[1])
	call(ts, false, []string{"GET", "/healthz"})
}

// stop interrupts the server, which must end well.
func stop(ts *testscript.TestScript, _ bool, _ []string) {
	ts.Check(ts.Value(stateKey{}).(*state).stop())
}

// call METHOD PATH [BODY or @FILE] sends a request to $ADDRESS with $KEY, and prints the answer.
func call(ts *testscript.TestScript, mustFail bool, args []string) {
	body := strings.Join(args[2:], " ")
	if file, ok := strings.CutPrefix(body, "@"); ok {
		body = ts.ReadFile(file)
	}
	request := storetest.Must(http.NewRequest(args[0], "http://"+ts.Getenv("ADDRESS")+args[1], strings.NewReader(body)))
	request.Header.Set("Authorization", "Bearer "+ts.Getenv("KEY"))
	request.Header.Set("Content-Type", "application/json")
	answer, err := http.DefaultClient.Do(request)
	ts.Check(err)
	_, err = io.Copy(ts.Stdout(), answer.Body)
	ts.Check(errors.Join(err, answer.Body.Close()))
	if failed := answer.StatusCode >= http.StatusBadRequest; failed != mustFail {
		ts.Fatalf("the answer is %s", answer.Status)
	}
}

func TestComposePassesEverySettingOfServe(t *testing.T) {
	var file struct {
		Services map[string]struct{ Environment map[string]*string }
	}
	if err := yaml.Unmarshal(storetest.Must(os.ReadFile("docs/compose.yaml")), &file); err != nil {
		t.Fatal(err)
	}
	passed := file.Services["meterbook"].Environment
	passed["METERBOOK_LISTEN"] = nil // The image sets it, to match the published port.
	for _, command := range kong.Must(&cli{}, parserOptions()...).Model.Children {
		if command.Name != "serve" {
			continue
		}
		for _, flag := range command.Flags {
			if _, found := passed[flag.Envs[0]]; !found {
				t.Errorf("docs/compose.yaml does not pass %s", flag.Envs[0])
			}
			delete(passed, flag.Envs[0])
		}
	}
	for name := range passed {
		if strings.HasPrefix(name, "METERBOOK_") {
			t.Errorf("docs/compose.yaml passes %s, which serve does not read", name)
		}
	}
}
