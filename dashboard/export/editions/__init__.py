"""Editions: briefings frozen with their results, and what has changed since one."""
