"""Operators as text."""
