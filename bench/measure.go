//go:build linux

package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// host is the program under test.
var host string

// usage is what a command and all its children took.
type usage struct {
	wall, cpu, megabytes float64
	output               string
}

func measure(words ...string) (u usage) {
	var output bytes.Buffer
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Stdout, cmd.Stderr = &output, &output
	start, ended := time.Now(), make(chan error)
	if err := cmd.Start(); err != nil {
		log.Fatal(err)
	}
	go func() { ended <- cmd.Wait() }()
	for {
		select {
		case <-time.After(100 * time.Millisecond):
			u.megabytes = max(u.megabytes, resident(fmt.Sprint(cmd.Process.Pid)))
		case err := <-ended:
			if err != nil {
				log.Fatalf("%q: %v\n%s", words, err, &output)
			}
			u.wall, u.cpu, u.output = time.Since(start).Seconds(), (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), output.String()
			return u
		}
	}
}

// resident is the memory of a process and its descendants, in megabytes.
func resident(pid string) (megabytes float64) {
	var size, pages float64
	statm, _ := os.ReadFile("/proc/" + pid + "/statm")
	_, _ = fmt.Sscan(string(statm), &size, &pages)
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			megabytes += resident(child)
		}
	}
	return megabytes + pages*float64(os.Getpagesize())/1e6
}

func inScratch(use func(dir string)) {
	dir, err := os.MkdirTemp("", "cobrah-bench")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	use(dir)
}

func runExperiment(text string, flags ...string) (u usage) {
	inScratch(func(dir string) {
		file := filepath.Join(dir, "bench.yaml")
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			log.Fatal(err)
		}
		u = measure(append([]string{host, "run", file, "--out", filepath.Join(dir, "out")}, flags...)...)
	})
	return u
}

func median(sample func() float64) float64 {
	var values []float64
	for range repeats {
		values = append(values, sample())
	}
	slices.Sort(values)
	return values[repeats/2]
}

// working returns the first program that succeeds with the arguments, or "".
func working(programs []string, args ...string) string {
	for _, program := range programs {
		if exec.Command(program, args...).Run() == nil {
			return program
		}
	}
	return ""
}

func python(module string) string {
	return working([]string{"python3", "/usr/bin/python3"}, "-c", "import "+module)
}

// The NumPy baselines: one replication after another, and all in one array.
const loop, batched = "numpy-baseline", "numpy-batched"

// baseline is NumPy's rounds a CPU second. It times its own loop, without its start.
func baseline(name string, replications int) (speed float64) {
	if name == loop {
		replications = 10 // more would change nothing
	}
	interpreter := python("numpy")
	if interpreter == "" {
		log.Fatal("the baseline needs Python with NumPy")
	}
	if _, err := fmt.Sscan(measure(interpreter, "bench/"+name, cohort, "20", fmt.Sprint(horizon), fmt.Sprint(replications)).output, &speed); err != nil {
		log.Fatal(err)
	}
	return speed
}
