# Every bundled policy on every environment that it suits. Enter your own with --add.
seed: 1
horizon: 2000
replications: 10
budget: 20%
skip_unsuited: true
environments:
  - rogue
  - {use: rogue, name: wrong-dynamics, with: {dynamics_error: 0.5}}
  - {use: enrollment, horizon: 312, budget: [5%, 20%]}
  - {use: bernoulli, name: stationary}
  - {use: bernoulli, name: piecewise, with: {changes: 4}}
  - {use: rogue, name: coverage, horizon: 500, with: {arms: 50, feedback: full, objective: coverage, groups: 10}}
  # Small, because COBRAH solves Gaussian outcomes with the plain solver.
  - {use: rogue, name: gaussian, horizon: 60, with: {arms: 5, outcome: gaussian, noise: 0.25}}
policies: [adaptive, lookahead, thompson, cobrah-sb, cobrah-ff, cucb, ducb, swucb, round-robin, random]
