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
	"strconv"
	"strings"
	"time"
)

const (
	// repeats is how many samples a median is of.
	repeats = 5
	// memoryInterval is how often memory is looked at. A shorter peak can be missed.
	memoryInterval = 100 * time.Millisecond
)

// usage is what a command and all its children took.
type usage struct {
	wall, cpu float64 // in seconds
	megabytes float64 // at the peak
	output    string
}

// measure runs a command, which must succeed.
func measure(words ...string) usage {
	var output bytes.Buffer
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Stdout = &output
	cmd.Stderr = &output
	start := time.Now()
	must(cmd.Start())
	peak, err := waitAndWatchMemory(cmd)
	if err != nil {
		log.Fatalf("%q: %v\n%s", words, err, &output)
	}
	return usage{
		wall:      time.Since(start).Seconds(),
		cpu:       (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(),
		megabytes: peak,
		output:    output.String(),
	}
}

func waitAndWatchMemory(cmd *exec.Cmd) (peak float64, err error) {
	pid := strconv.Itoa(cmd.Process.Pid)
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for {
		select {
		case <-time.After(memoryInterval):
			peak = max(peak, resident(pid))
		case err := <-ended:
			return peak, err
		}
	}
}

// resident is the memory of a process and its descendants, in megabytes. One that has just ended counts as 0.
func resident(pid string) float64 {
	var virtualPages, residentPages float64
	statm, _ := os.ReadFile("/proc/" + pid + "/statm")
	_, _ = fmt.Sscan(string(statm), &virtualPages, &residentPages)
	megabytes := residentPages * float64(os.Getpagesize()) / 1e6

	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			megabytes += resident(child)
		}
	}
	return megabytes
}

func median(sample func() float64) float64 {
	var values []float64
	for range repeats {
		values = append(values, sample())
	}
	slices.Sort(values)
	return values[repeats/2]
}
