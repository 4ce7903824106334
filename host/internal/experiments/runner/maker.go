package runner

import (
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/cpu"

	"cobrah/host/internal/experiments/results"
	"cobrah/sdk"
)

// makerOf returns what computes a series' runs here.
func (r *runner) makerOf(s results.Series) results.Maker {
	maker := results.Maker{
		Release:                sdk.Version,
		System:                 runtime.GOOS,
		Processor:              processor(),
		EnvironmentInterpreter: r.plan.Environments[s.Environment.Key].Interpreter,
	}
	if s.Policy != nil {
		maker.PolicyInterpreter = r.plan.Policies[s.Policy.Key].Interpreter
	}
	return maker
}

// processor names the architecture, and what else decides how Go rounds on it. Only amd64 has a choice, of fused
// multiply-add (FMA): math.Exp takes it at run time where there is one, unless GODEBUG forbids that, and a build for
// GOAMD64=v3 or above has it wherever a product meets a sum. Gonum's routines choose nothing at run time.
var processor = sync.OnceValue(func() string {
	switch {
	case runtime.GOARCH != "amd64":
		return runtime.GOARCH
	case buildSetting("GOAMD64") >= "v3":
		return "amd64 with FMA compiled in"
	case cpu.X86.HasAVX && cpu.X86.HasFMA:
		return "amd64 with FMA"
	}
	return "amd64 without FMA"
})

func buildSetting(key string) string {
	build, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	for _, setting := range build.Settings {
		if setting.Key == key {
			return setting.Value
		}
	}
	return ""
}
