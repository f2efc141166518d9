"""Slow work, done once: caches in memory, and jobs that workers share."""
