"""Hidden Markov models: functions on arrays, for the aligner and the second engine."""
