"""What every other part shares: series, findings, settings, errors, and helpers for arrays and threads."""
