"""Times NLTK: given GRAMMAR, its loading; given GRAMMAR SENTENCES, the charts of the sentences."""

import gc
import sys
from inspect import signature
from time import process_time

from nltk import CFG
from nltk.parse.chart import ChartParser, LeftCornerChartParser

# Collecting garbage would only slow it down.
gc.disable()
# Newer versions give up on a sentence after a few seconds.
no_deadline = {"max_time": None} if "max_time" in signature(ChartParser).parameters else {}

started = process_time()
with open(sys.argv[1], encoding="latin-1") as file:
    grammar = CFG.fromstring(file.read())
parser = LeftCornerChartParser(grammar, **no_deadline)
seconds, results = process_time() - started, [len(grammar.productions())]

if len(sys.argv) > 2:
    seconds, results = 0.0, []
    with open(sys.argv[2], encoding="latin-1") as file:
        for words in map(str.split, file):
            started = process_time()
            chart = parser.chart_parse(words)
            seconds += process_time() - started
            results.append(sum(1 for _ in chart.parses(grammar.start())))
            del chart

print(seconds, *results)
