//go:build linux

package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
)

// wideLogs compares the CPU time of adaptive's list for logs that differ only in their width.
func wideLogs() {
	for _, c := range []struct {
		what         string
		narrow, wide wideLog
	}{
		{"200 features against 20", wideLog{kinds: 1, features: 20}, wideLog{kinds: 1, features: 200}},
		{"100 columns of context against 10", wideLog{kinds: 1, contexts: 10}, wideLog{kinds: 1, contexts: 100}},
		{"10 kinds of contact against 2", wideLog{kinds: 2, features: 5}, wideLog{kinds: 10, features: 5}},
	} {
		narrow, wide := c.narrow.recommend(), c.wide.recommend()
		show("adaptive, "+c.what, "%.3g× (%.1f CPU s, %.0f MB)", wide.cpu/narrow.cpu, wide.cpu, wide.megabytes)
	}
}

// wideLog is a log of random contacts, with so many kinds of them, and so many columns of features and of context.
type wideLog struct{ kinds, features, contexts int }

const widePeople, widePeriods = 1000, 20

func (l wideLog) recommend() usage {
	dir, remove := scratchFolder()
	defer remove()
	var columns, costs []string
	for j := range l.features + l.contexts {
		columns = append(columns, fmt.Sprintf("x%d", j))
	}
	for kind := 1; kind <= l.kinds; kind++ {
		costs = append(costs, fmt.Sprintf("kind%d=%d", kind, 1+kind%3))
	}
	path := filepath.Join(dir, "log.csv")
	names := strings.Join(columns, ",")
	writeFile(path, func(w io.Writer) { l.write(w, names) })
	return measure(host, "recommend", "--log", path, "--budget", "100", "--features", names,
		"--costs", strings.Join(costs, ","))
}

// write draws the log. The first further column moves the chance of a success, and so does a contact.
func (l wideLog) write(w io.Writer, names string) {
	rng := rand.New(rand.NewPCG(1, 1))
	_, _ = fmt.Fprintln(w, "id,period,played,outcome,"+names)
	values := make([]int, l.features+l.contexts)
	for person := range widePeople {
		level := 0.4 * rng.Float64()
		for period := 1; period <= widePeriods; period++ {
			for j := range values {
				if period == 1 || j >= l.features {
					values[j] = rng.IntN(30)
				}
			}
			played, chance := "0", level+0.01*float64(values[0])
			if rng.IntN(4) == 0 {
				played = fmt.Sprintf("kind%d", 1+rng.IntN(l.kinds))
				chance += 0.2
			}
			_, _ = fmt.Fprintf(w, "%d,%d,%s,%d", person, period, played, int(chance+rng.Float64()))
			for _, value := range values {
				_, _ = fmt.Fprintf(w, ",%d", value)
			}
			_, _ = fmt.Fprintln(w)
		}
	}
}
