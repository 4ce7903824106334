package results

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"cobrah/internal/wording"
)

// StaleSince says why runs that were saved for an earlier manifest do not serve this one: a sentence for each cause.
func (m *Manifest) StaleSince(earlier *Manifest) (sentences []string) {
	if earlier == nil || earlier.Merged != nil {
		return nil
	}
	if m.Seed != earlier.Seed {
		return []string{fmt.Sprintf("all saved runs are stale: the seed was %d and is now %d", earlier.Seed, m.Seed)}
	}

	var causes []string // in the order met
	affected := map[string][]string{}
	add := func(cause, name string) {
		if cause == "" {
			return
		}
		if affected[cause] == nil {
			causes = append(causes, cause)
		}
		affected[cause] = append(affected[cause], name)
	}
	oldEnvironments := byName(earlier.Environments, func(e Environment) string { return e.Name })
	for _, now := range m.Environments {
		old, existed := oldEnvironments[now.Name]
		if existed && old.Key != now.Key {
			add(cmp.Or(whatChanged(old.Plugin, now.Plugin), whatChangedInHistory(old.History, now.History)), now.Name)
		}
		if existed && old.Horizon != now.Horizon {
			add(fmt.Sprintf("the horizon was %d and is now %d", old.Horizon, now.Horizon), now.Name)
		}
	}
	oldPolicies := byName(earlier.Policies, func(p Plugin) string { return p.Name })
	for _, now := range m.Policies {
		if old, existed := oldPolicies[now.Name]; existed && old.Key != now.Key {
			add(whatChanged(old, now), now.Name)
		}
	}

	for _, cause := range causes {
		names := wording.List(affected[cause])
		sentences = append(sentences, fmt.Sprintf("saved runs of %s are stale: %s", names, cause))
	}
	return sentences
}

func byName[T any](items []T, name func(T) string) map[string]T {
	named := map[string]T{}
	for _, item := range items {
		named[name(item)] = item
	}
	return named
}

// whatChanged names the first thing in which two versions of a plugin with different keys differ. It is empty for an
// attached plugin, whose runs are never reused.
func whatChanged(old, now Plugin) string {
	oldRelease, oldBuild, _ := strings.Cut(old.Version, "+")
	release, build, _ := strings.Cut(now.Version, "+") // a bundled environment has the host's build there
	if oldRelease != release {
		return fmt.Sprintf("the version was %q and is now %q", oldRelease, release)
	}
	if oldBuild != build {
		return fmt.Sprintf("they were made by the build %s, and this is %s", old.Version, now.Version)
	}
	for _, option := range slices.Sorted(maps.Keys(now.Options)) {
		oldValue, existed := old.Options[option]
		if existed && Key(oldValue) != Key(now.Options[option]) {
			return fmt.Sprintf("the option %s was %v and is now %v", option, oldValue, now.Options[option])
		}
	}
	var changed []string
	for _, file := range now.Files {
		if !slices.Contains(old.Files, file) {
			changed = append(changed, file.Name)
		}
	}
	if changed != nil {
		return "there is a change in " + wording.List(changed)
	}
	if old.Action != now.Action {
		return fmt.Sprintf("the action was %q and is now %q", old.Action, now.Action)
	}
	if old.Budget != now.Budget {
		return fmt.Sprintf("its own budget was %s and is now %s", cmp.Or(old.Budget, "none"), cmp.Or(now.Budget, "none"))
	}
	if old.Train.String() != now.Train.String() {
		return fmt.Sprintf("the training was %v and is now %v", old.Train, now.Train)
	}
	if !slices.Equal(old.Command, now.Command) {
		return "the command has changed"
	}
	if len(old.Files) != len(now.Files) || len(old.Options) != len(now.Options) {
		return "it has other files or options than it had"
	}
	return ""
}

// whatChangedInHistory is whatChanged for an environment's history, which it may lack.
func whatChangedInHistory(old, now *History) string {
	if old.String() != now.String() {
		return fmt.Sprintf("the history was %v and is now %v", old, now)
	}
	if now == nil || old.Policy.Key == now.Policy.Key {
		return ""
	}
	return "the history's policy has changed"
}
