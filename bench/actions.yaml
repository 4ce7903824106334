# Markov arms with several kinds of play, at the sizes that have reference values.
replications: 100
horizon: 100
environments:
  - {use: markov, name: two-process, budget: [12, 48], with: {file: ../testdata/cases/markov/two-process.csv}}
  - {use: markov, name: four-action-40, budget: 20, with: {file: ../testdata/cases/markov/four-action-40.csv}}
policies: [none, myopic, lp-update, hawkins]
