"""Figures from bluecap's results. The commands are the interface; these modules may change."""
