"""SAT: counters, fairness, efficiency, solving and certificates."""
