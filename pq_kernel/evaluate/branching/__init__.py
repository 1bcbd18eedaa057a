"""What happens at a match on a dynamically lifted value, which is not known while the circuit is being built.

The machine first tries if-conversion: it runs both arms and puts their gates under conditions. `conversion_budget`
bounds that attempt, `arm_results` makes one value of the arms' two, and `if_conversion` one circuit: start there.
Where that fails, the circuit forks. `path_state` says which way an evaluation goes at each fork, and
`continuation_key` lets a simulator see that two branches have the same work left.
"""
