"""interrupts.py LEVEL: prints the longest times without a progress report in a whole solve.

Ctrl-C is noticed at those reports. The sphere pulsates, so that all steps have their full cost.
"""

import json
import sys
import time

import tdbem

reports = [(time.monotonic(), "start")]
problem = tdbem.Problem(tdbem.Mesh.read(f"sphere:{sys.argv[1]}"), boundary="hard", history="fast")
problem.solve(tdbem.Velocity(), tdbem.Gauss(4, 1), steps=20,
              progress=lambda stage, _: reports.append((time.monotonic(), stage)))
reports.append((time.monotonic(), "end"))
waits = [(end - start, stage) for (start, stage), (end, _) in zip(reports, reports[1:])]
print(json.dumps(sorted(waits, reverse=True)[:3]))
