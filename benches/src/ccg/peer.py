"""All readings of each line of standard input, by NLTK's CCGChartParser. Prints one JSON object a line.

Usage: peer.py LEXICON [--as-mal]
"""

import json
import sys
import time

from nltk.ccg import api, chart, combinator, lexicon

if sys.argv[2:]:
    # NLTK lets S/NP stand for S\NP: it compares the marks on two slashes, but not their directions.
    compare_marks = api.Direction.can_unify
    api.Direction.can_unify = lambda a, b: compare_marks(a, b) if a.dir() == b.dir() else None

    # It also lets a raised phrase be the secondary input of a rule.
    apply_rule = chart.BinaryCombinatorRule.apply

    def apply_unless_raised(rule, edges, grammar, left, right):
        secondary = left if isinstance(rule._combinator, combinator.BackwardCombinator) else right
        raised = isinstance(secondary, chart.CCGEdge) and secondary.rule() in (combinator.ForwardT, combinator.BackwardT)
        return () if raised else apply_rule(rule, edges, grammar, left, right)

    chart.BinaryCombinatorRule.apply = apply_unless_raised

with open(sys.argv[1], encoding="utf-8") as file:
    entries = lexicon.fromstring(file.read(), include_semantics=True)
parser = chart.CCGChartParser(entries, chart.DefaultRuleSet, max_time=None)

for line in sys.stdin.read().splitlines():
    started = time.process_time()
    trees = list(parser.parse(line.split()))
    readings = {str(tree.label()[0].semantics()) for tree in trees}
    seconds = time.process_time() - started
    print(json.dumps({"seconds": seconds, "derivations": len(trees), "readings": sorted(readings)}), flush=True)
