"""Limits, progress, interrupts and processes. There is no mathematics here."""
