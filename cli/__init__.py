"""The `oddscope` command: opens the dashboard, or hands over to one of the commands."""

import argparse
import importlib
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

_APP = Path(__file__).resolve().parents[1] / "app.py"


def main(argv: Sequence[str] | None = None) -> int:
    serving = argparse.ArgumentParser(prog="oddscope", add_help=False, allow_abbrev=False)
    serving.add_argument("--port", type=int, help="the dashboard's port (default: 8501 or the next free one)")
    serving.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    arguments, others = serving.parse_known_args(argv)
    if others:
        # Imported late: the server should not wait for the analysis to load.
        from .commands import run_command

        return run_command(sys.argv[1:] if argv is None else argv, serving)
    from streamlit.web.cli import main as streamlit

    # The first page needs pandas; it loads while the browser fetches its scripts.
    threading.Timer(0.3, importlib.import_module, ["pandas"]).start()
    port = [f"--server.port={arguments.port}"] if arguments.port else []
    streamlit(["run", str(_APP), f"--server.address={arguments.host}", *port])
    return 0
