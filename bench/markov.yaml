# Markov arms at the sizes that have reference values.
replications: 20
horizon: 500
environments:
  - {use: markov, name: two-state-100, horizon: 200, budget: 20, with: {file: ../testdata/cases/markov/two-state-100.csv}}
  - {use: markov, name: six-state-40, horizon: 200, budget: 8, with: {file: ../testdata/cases/markov/six-state-40.csv}}
  - {use: markov, name: collapsing-50, horizon: 180, budget: 5, with: {file: ../testdata/cases/markov/collapsing-50.csv, observe: played}}
  - {use: markov, name: circulant, budget: 20, with: {problem: circulant}}
  - {use: markov, name: restart, budget: 20, with: {problem: restart}}
  - {use: markov, name: three-state-cycle, budget: 400, with: {problem: three-state-cycle}}
  - {use: markov, name: conveyor, horizon: 1000, budget: 500, with: {problem: conveyor}}
policies: [none, random, myopic, whittle, {use: whittle, name: whittle-spend-all, with: {spend_all: true}}, lp-update]
