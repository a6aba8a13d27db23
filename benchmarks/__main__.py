import importlib
import sys

from analysis.core.threads import use_one_blas_thread

SUITES = (
    "start",
    "reading",
    "decomposition",
    "normal",
    "chen_liu",
    "detectors",
    "discords",
    "changepoints",
    "impact",
    "workflow",
    "sliders",
    "scale",
    "cold",
)

use_one_blas_thread()
for name in sys.argv[1:] or SUITES:
    if name not in SUITES:
        sys.exit(f"There is no benchmark {name}. Choose from: {', '.join(SUITES)}.")
    print(f"\n{name}")
    importlib.import_module(f"benchmarks.{name}").main()
