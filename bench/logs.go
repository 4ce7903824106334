//go:build linux

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// writeFile returns the file's size in megabytes.
func writeFile(path string, fill func(*bufio.Writer)) float64 {
	file, err := os.Create(path)
	if err != nil {
		log.Fatal(err)
	}
	w := bufio.NewWriter(file)
	fill(w)
	err = w.Flush()
	info, statErr := file.Stat()
	if err := cmp.Or(err, statErr, file.Close()); err != nil {
		log.Fatal(err)
	}
	return float64(info.Size()) / 1e6
}

// largeLogs has rows as short as a log's can be, which is the worst case for memory against size.
func largeLogs() {
	for _, size := range [][2]int{{100_000, 52}, {20_000, 1000}} {
		people, periods := size[0], size[1]
		inScratch(func(dir string) {
			rows, arms, rng := filepath.Join(dir, "log.csv"), filepath.Join(dir, "arms.csv"), rand.New(rand.NewPCG(1, 1))
			megabytes := writeFile(rows, func(w *bufio.Writer) {
				_, _ = w.WriteString("id,period,played,outcome\n")
				for i := range people * periods {
					_, _ = fmt.Fprintf(w, "%d,%d,%d,%d\n", i%people, 1+i/people, rng.IntN(5)/4, rng.IntN(2))
				}
			})
			writeFile(arms, func(w *bufio.Writer) {
				_, _ = w.WriteString("id,d1,d2,q1,q2,k1,k2\n")
				for i := range people {
					_, _ = fmt.Fprintf(w, "%d,0.6,0.6,-1,1,0.4,-0.2\n", i)
				}
			})
			for _, policy := range []string{"adaptive", "cobrah-sb"} {
				u := measure(host, "recommend", "--log", rows, "--budget", "100", "--arms", arms, "--policy", policy)
				ratio(fmt.Sprintf("%s, %d people × %d: memory against %.0f MB (%.0f s)", policy, people, periods, megabytes, u.wall), u.megabytes/megabytes)
			}
		})
	}
}
