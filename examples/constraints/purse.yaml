# Five plays for each window of five rounds. An even budget is one play a round.
horizon: 30
replications: 30
budget: 5
environments:
  - {command: [python3, purse.py], with: {window: 5}}
policies:
  - {command: [python3, saver.py]}
  - {use: hawkins, budget: 1}
  - hawkins
