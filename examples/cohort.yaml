# Policies over budgets, on the arms that `cobrah fit` makes from visits.csv.
horizon: 104
replications: 20
budget: [5%, 10%, 20%]
environments:
  - {use: enrollment, with: {file: arms.csv}}
policies:
  - adaptive
  - lookahead
  - cobrah-ff
  - {use: round-robin, with: {skip_enrolled: true}}
  - random
