//go:build linux

package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
)

func largeLogs() {
	recommendFromLog(100_000, 52)
	recommendFromLog(20_000, 1000)
}

func recommendFromLog(people, periods int) {
	dir, remove := scratchFolder()
	defer remove()
	logFile := filepath.Join(dir, "log.csv")
	armsFile := filepath.Join(dir, "arms.csv")
	megabytes := writeFile(logFile, func(w io.Writer) { writeLog(w, people, periods) })
	writeFile(armsFile, func(w io.Writer) { writeArms(w, people) })

	for _, policy := range []string{"adaptive", "cobrah-sb"} {
		u := measure(host, "recommend", "--log", logFile, "--budget", "100", "--arms", armsFile, "--policy", policy)
		what := fmt.Sprintf("%s, %d people × %d: memory against %.0f MB (%.0f s)",
			policy, people, periods, megabytes, u.wall)
		showRatio(what, u.megabytes/megabytes)
	}
}

// writeLog has rows as short as a log's can be, which is the worst case for memory against size.
func writeLog(w io.Writer, people, periods int) {
	rng := rand.New(rand.NewPCG(1, 1))
	_, _ = fmt.Fprintln(w, "id,period,played,outcome")
	for period := 1; period <= periods; period++ {
		for person := range people {
			played := 0
			if rng.IntN(5) == 4 { // a fifth are
				played = 1
			}
			_, _ = fmt.Fprintf(w, "%d,%d,%d,%d\n", person, period, played, rng.IntN(2))
		}
	}
}

func writeArms(w io.Writer, people int) {
	_, _ = fmt.Fprintln(w, "id,d1,d2,q1,q2,k1,k2")
	for person := range people {
		_, _ = fmt.Fprintf(w, "%d,0.6,0.6,-1,1,0.4,-0.2\n", person)
	}
}

// writeFile returns the file's size in megabytes. fill can ignore errors, which the buffer keeps for its flush.
func writeFile(path string, fill func(io.Writer)) float64 {
	file, err := os.Create(path)
	must(err)
	buffer := bufio.NewWriter(file)
	fill(buffer)
	must(buffer.Flush())
	info, err := file.Stat()
	must(err)
	must(file.Close())
	return float64(info.Size()) / 1e6
}
