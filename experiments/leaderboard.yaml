# Every bundled policy, as it comes and tuned, on every environment that it suits. Enter your own with --add.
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
  - {use: rogue, name: gaussian, with: {outcome: gaussian, noise: 0.25}}
  # The Markov problems, as in the preset restless.
  - {use: markov, name: two-state, horizon: 200, with: {problem: two-state}}
  - {use: markov, name: collapsing, horizon: 180, budget: 10%, with: {problem: collapsing, arms: 30}}
  - {use: markov, name: cpap, horizon: 180, with: {problem: cpap, arms: 30}}
  - {use: markov, name: maternal, horizon: 200, with: {problem: maternal}}
  - {use: markov, name: circulant, horizon: 200, with: {problem: circulant}}
  - {use: markov, name: restart, horizon: 200, with: {problem: restart}}
  - {use: markov, name: three-state-cycle, horizon: 200, budget: 40%, with: {problem: three-state-cycle, arms: 200}}
  - {use: markov, name: conveyor, horizon: 500, budget: 50%, with: {problem: conveyor, arms: 100}}
  - {use: markov, name: recovering, horizon: 200, budget: 25%, with: {problem: recovering, arms: 20}}
  - {use: markov, name: covariates, horizon: 50, budget: 10, with: {problem: covariates}}
  # The Markov problems with several kinds of play, of which action 1 is the cheapest.
  - {use: markov, name: two-process, horizon: 100, budget: 50%, with: {problem: two-process, arms: 16}}
  - {use: markov, name: random-actions, horizon: 50, budget: 50%, with: {problem: random-actions, arms: 16}}
  - {use: markov, name: epidemic, horizon: 20, budget: 25%, with: {problem: epidemic, arms: 16}}
  # The habits, as in their preset.
  - {use: habits, name: blocking, horizon: 400, budget: 15, with: {problem: blocking}}
  - {use: habits, name: rotting, horizon: 400, budget: 15, with: {problem: rotting}}
  - {use: habits, name: rising, horizon: 400, budget: 15, with: {problem: rising}}
  - {use: habits, name: window, horizon: 400, budget: 15, with: {problem: window}}
  - {use: habits, name: churn, horizon: 400, budget: 15, with: {problem: churn}}
  - {use: habits, name: weekly, horizon: 400, budget: 15, with: {problem: weekly}}
  - {use: habits, name: delayed, horizon: 400, budget: 15, with: {problem: delayed}}
  - {use: habits, name: seasons, horizon: 400, budget: 15, with: {problem: seasons}}
  - {use: habits, name: backfire, horizon: 400, budget: 15, with: {problem: backfire}}
# No problem here has groups, so the policy equitable is in the preset fairness alone.
# A policy that knows one kind of play gets action 1, which on most problems is the only one. So it runs on the same
# problems as its rivals that choose, and the overview can compare them.
policies:
  - adaptive
  - lookahead
  - thompson
  - {use: linear-thompson, action: 1}
  - cobrah-sb
  - cobrah-ff
  - {use: cucb, action: 1}
  - {use: ducb, action: 1}
  - {use: swucb, action: 1}
  - {use: round-robin, action: 1}
  - random
  - lp-update
  - hawkins
  - {use: whittle, action: 1}
  - myopic
  - {use: probfair, action: 1}
  - {use: ps-whittle, action: 1}
  - {use: ucwhittle, action: 1}
  - {use: wiql, action: 1}
  - lpql
  # The same effort for each policy that has a constant: its main one, at its default and three other values.
  # Those that can are also told to spend no visit on someone enrolled, as the others know not to.
  # adaptive gets one other value, as each takes an eighth of the whole time and tuning gains it little.
  - {use: adaptive, name: adaptive-tuned, tune: {optimism: [0.3, 1]}}
  - {use: lookahead, name: lookahead-tuned, tune: {optimism: [0.07, 0.2, 0.7, 2]}}
  - {use: thompson, name: thompson-tuned, tune: {exploration: [0.1, 0.3, 1, 3]}}
  - {use: linear-thompson, name: linear-thompson-tuned, action: 1, with: {skip_enrolled: true}, tune: {exploration: [0.1, 0.3, 1, 3]}}
  - {use: cobrah-sb, name: cobrah-sb-tuned, tune: {exploration: [0.1, 0.3, 1, 3]}}
  - {use: cobrah-ff, name: cobrah-ff-tuned, tune: {exploration: [0.1, 0.3, 1, 3]}}
  - {use: cucb, name: cucb-tuned, action: 1, with: {skip_enrolled: true}, tune: {exploration: [0.1, 0.3, 1, 3]}}
  - {use: ducb, name: ducb-tuned, action: 1, with: {skip_enrolled: true}, tune: {xi: [0.005, 0.05, 0.5, 5]}}
  - {use: swucb, name: swucb-tuned, action: 1, with: {skip_enrolled: true}, tune: {window: [0, 100, 400, 1600]}}
  - {use: lp-update, name: lp-update-tuned, tune: {window: [1, 3, 10, 20]}}
  - {use: hawkins, name: hawkins-tuned, tune: {discount: [0.5, 0.9, 0.95, 0.99]}}
  - {use: whittle, name: whittle-tuned, action: 1, tune: {discount: [0.5, 0.9, 0.99, 1]}}
  - {use: ps-whittle, name: ps-whittle-tuned, action: 1, tune: {prior: [0.1, 0.3, 1, 3]}}
  - {use: ucwhittle, name: ucwhittle-tuned, action: 1, tune: {exploration: [0.1, 0.3, 1, 3]}}
  - {use: wiql, name: wiql-tuned, action: 1, tune: {discount: [0.5, 0.9, 0.99, 1]}}
  - {use: lpql, name: lpql-tuned, tune: {period: [5, 10, 20, 50]}}
