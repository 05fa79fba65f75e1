//! Holds the machine against a plain reading of the automaton, and errors and the fallback against the chart.
