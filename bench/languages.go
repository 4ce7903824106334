//go:build linux

package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"strconv"
)

// The NumPy baselines, which are scripts in this folder.
const (
	numpyLoop    = "numpy-baseline" // one replication after another
	numpyBatched = "numpy-batched"  // all in one array
)

// numpySpeed is a baseline's rounds a CPU second. It times its own loop, without its start.
func numpySpeed(baseline string, replications int) float64 {
	const budget = "20"
	if baseline == numpyLoop {
		replications = 10 // more would change nothing
	}
	python := findPython("numpy")
	if python == "" {
		log.Fatal("the baseline needs Python with NumPy")
	}
	u := measure(python, "bench/"+baseline,
		syntheticArms, budget, strconv.Itoa(syntheticHorizon), strconv.Itoa(replications))
	var speed float64
	_, err := fmt.Sscan(u.output, &speed)
	must(err)
	return speed
}

// findPython returns one that can import the modules, or "".
func findPython(modules string) string {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import "+modules).Run() == nil {
			return python
		}
	}
	return ""
}

// findNode returns one that can load the SDK, or "".
func findNode() string {
	if exec.Command("node", "sdk/node/lib/index.js").Run() != nil {
		return ""
	}
	return "node"
}

// script is the entry of a policy that an interpreter runs.
func script(interpreter, file string) string {
	return fmt.Sprintf("{command: [%s, %q]}", interpreter, absolute(file))
}

func otherLanguages() {
	must(os.Setenv("PYTHONPATH", absolute("sdk/python")))
	plainPolicy("Python", findPython("grpc"), "sdk/python/examples/cucb.py")
	plainPolicy("Node", findNode(), "sdk/node/examples/cucb.js")
	if python := findPython("grpc, numpy"); python != "" {
		batchPolicy(python, 20)
		batchPolicy(python, 100)
	}
}

func plainPolicy(language, interpreter, file string) {
	if interpreter == "" {
		show("cucb in "+language, "not measured: it needs %s with gRPC", language)
		return
	}
	speed := synthetic(script(interpreter, file), 20).speed()
	show("cucb in "+language+", 20 replications, against "+numpyLoop, "%.2f×", speed/numpySpeed(numpyLoop, 20))
}

func batchPolicy(python string, replications int) {
	batch := synthetic(script(python, "sdk/python/examples/cucb_batch.py"), replications).speed()
	plain := synthetic(script(python, "sdk/python/examples/cucb.py"), replications).speed()
	showRatio(fmt.Sprintf("cucb as a batch policy, %d replications, against plain Python", replications), batch/plain)
	show("the same against Go", "%.2f×", batch/synthetic("cucb", replications).speed())
}

func gymSteps() {
	python := findPython("grpc, numpy")
	if python == "" {
		show("cobrah.gym", "not measured: it needs Python with gRPC and NumPy")
		return
	}
	program, err := exec.LookPath(host)
	must(err)
	must(os.Setenv("COBRAH_HOST", absolute(program)))
	must(os.Setenv("PYTHONPATH", absolute("sdk/python")))
	fmt.Print(measure(python, "bench/gym_speed.py").output)
}
