# The workers have at most 18 hours for visits of at least one, so their hours bind and the budget does not.
horizon: 30
replications: 10
budget: 18
environments:
  - {command: [python3, workers.py]}
policies:
  - {command: [python3, dispatcher.py]}
  - hawkins
