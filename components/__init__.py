"""Streamlit parts that the pages share. Private to the dashboard."""
