# Every kind of setting that the bundled environments pose, each with several arms and with one.
# The policy under test takes the place of `unknown`.
horizon: 30
budget: [3, 100%]
environments:
  - {use: rogue, with: {arms: 12}}
  - {use: rogue, name: rogue with full feedback, with: {arms: 12, feedback: full}}
  - {use: enrollment, with: {arms: 12}}
  - {use: rogue, name: coverage, with: {arms: 12, feedback: full, objective: coverage, groups: 3}}
  - {use: rogue, name: gaussian, horizon: 6, with: {arms: 4, feedback: full, outcome: gaussian}}
  - {use: rogue, name: one rogue arm, budget: 1, with: {arms: 1}}
  - {use: rogue, name: one coverage arm, budget: 1, with: {arms: 1, feedback: full, objective: coverage}}
  - {use: rogue, name: one arm with full feedback, budget: 1, with: {arms: 1, feedback: full}}
  - {use: rogue, name: one gaussian arm, budget: 1, with: {arms: 1, feedback: full, outcome: gaussian}}
  - {use: enrollment, name: one person, budget: 1, with: {arms: 1}}
  - {use: markov, with: {problem: two-state, arms: 12}}
  - {use: markov, name: markov seen when played, with: {problem: collapsing, arms: 6}}
  - {use: markov, name: markov with hidden dynamics, with: {problem: two-state, arms: 12, dynamics: hidden}}
  - {use: markov, name: markov with several actions, with: {problem: two-process, arms: 12}}
  - {use: markov, name: one markov arm, budget: 1, with: {problem: two-state, arms: 1}}
  - {use: markov, name: one hidden markov arm, budget: 1, with: {problem: two-state, arms: 1, dynamics: hidden}}
policies: [unknown]
