"""Runs the jobs of jobs/papers, and draws the papers' figures from their results."""
