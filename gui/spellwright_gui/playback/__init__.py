"""Hearing the score."""
