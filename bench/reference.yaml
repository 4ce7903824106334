# Lookahead against COBRAH on the three reference cohorts.
horizon: 4000
replications: 20
budget: 20
skip_unsuited: true
environments:
  - {use: rogue, name: synthetic-100, with: {file: ../testdata/cases/synthetic-100.csv}}
  - {use: rogue, name: slow-100, with: {file: ../testdata/cases/slow-100.csv}}
  - {use: enrollment, name: cohort-378, horizon: 312, budget: [5%, 10%, 20%, 40%, 80%], with: {file: ../testdata/cases/cohort-378.csv}}
policies:
  - lookahead
  - {use: cobrah-sb, sweep: {exploration: [0.3, 1]}}
  - {use: cobrah-ff, sweep: {exploration: [0.3, 1]}}
