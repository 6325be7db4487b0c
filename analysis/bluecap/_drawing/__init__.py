"""Figures from bluecap's results. `bluecap report` runs this too, so it must not need the extension."""
