"""Start the dashboard with `streamlit run app.py`."""

from components.shell import run_shell

run_shell()
