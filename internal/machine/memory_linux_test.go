package machine

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/prometheus/procfs"
)

// Each case is the kernel's files for process 7, in a folder that $ stands for.
func TestWhatACgroupHoldsIsNotFree(t *testing.T) {
	const v2 = "42 36 0:38 / $/all rw - cgroup2 cgroup2 rw"
	const v1 = "37 36 0:33 / $/cpu rw - cgroup cgroup rw,cpu\n40 36 0:36 / $/memory rw - cgroup cgroup rw,memory\n" + v2
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"version 2, with a page cache and shared memory": {want: 1000 - (900 - 100 - 150 - 10), files: map[string]string{
			"7/cgroup": "0::/job", "7/mountinfo": v2,
			"all/job/memory.max": "1000", "all/job/memory.current": "900",
			"all/job/memory.stat": "anon 590\nfile 300\nshmem 50\nactive_file 100\ninactive_file 150\nslab_reclaimable 10",
		}},
		"another step holds most of the job's limit": {want: 200, files: map[string]string{
			"7/cgroup": "0::/job/step/task", "7/mountinfo": v2,
			"all/job/memory.max": "1000", "all/job/memory.current": "800",
			"all/job/step/memory.max": "500", "all/job/step/memory.current": "10",
			"all/job/step/task/memory.max": "max", "all/job/step/task/memory.current": "10",
		}},
		"version 1, beside an empty version 2": {want: 1000 - (700 - 40 - 60), files: map[string]string{
			"7/cgroup": "4:memory:/job\n1:cpu:/other\n0::/", "7/mountinfo": v1,
			"memory/job/memory.limit_in_bytes": "1000", "memory/job/memory.usage_in_bytes": "700",
			"memory/job/memory.stat":             "active_file 1\ntotal_active_file 40\ntotal_inactive_file 60",
			"memory/other/memory.limit_in_bytes": "1",
		}},
		"a container of version 1, whose limit is set above it": {want: 700, files: map[string]string{
			"7/cgroup": "4:memory:/pod/box", "7/mountinfo": "40 36 0:36 /pod/box $/memory rw - cgroup cgroup rw,memory",
			"memory/memory.limit_in_bytes": "9223372036854771712", "memory/memory.usage_in_bytes": "300",
			"memory/memory.stat": "hierarchical_memory_limit 1000",
		}},
		"a mount of another cgroup": {want: UnlimitedMemory, files: map[string]string{
			"7/cgroup": "0::/job", "7/mountinfo": "42 36 0:38 /other $/all rw - cgroup2 cgroup2 rw",
			"all/memory.max": "1",
		}},
		"over its limit": {want: 0, files: map[string]string{
			"7/cgroup": "0::/", "7/mountinfo": v2, "all/memory.max": "1000", "all/memory.current": "1001",
		}},
		"no limit": {want: UnlimitedMemory, files: map[string]string{
			"7/cgroup": "0::/job", "7/mountinfo": v2, "all/job/memory.max": "max", "all/job/memory.current": "900",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			if got := freeInCgroups(processWith(t, c.files)); got != c.want {
				t.Errorf("%d bytes are free, want %d", got, c.want)
			}
		})
	}
}

func processWith(t *testing.T, files map[string]string) procfs.Proc {
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(strings.ReplaceAll(text, "$", dir)+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	proc, err := procfs.NewFS(dir)
	if err != nil {
		t.Fatal(err)
	}
	process, err := proc.Proc(7)
	if err != nil {
		t.Fatal(err)
	}
	return process
}
