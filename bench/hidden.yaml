# Adaptive and CUCB, told no dynamics.
horizon: 4000
replications: 20
budget: 20
bound: false
environments:
  - {use: rogue, name: synthetic-100, with: {file: ../testdata/cases/synthetic-100.csv, dynamics: hidden}}
  - {use: rogue, name: slow-100, with: {file: ../testdata/cases/slow-100.csv, dynamics: hidden}}
  - {use: enrollment, name: cohort-378, horizon: 312, budget: 18, with: {file: ../testdata/cases/cohort-378.csv, dynamics: hidden}}
  - {use: markov, name: two-state-100, horizon: 200, with: {file: ../testdata/cases/markov/two-state-100.csv, dynamics: hidden}}
  - {use: bernoulli, name: stationary, horizon: 2000, with: {dynamics: hidden}}
  - {use: bernoulli, name: piecewise, horizon: 2000, with: {changes: 4, dynamics: hidden}}
policies: [adaptive, cucb]
