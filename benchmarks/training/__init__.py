"""Trains the Context speller. docs/context.md describes the stages."""
