"""Who may ask, from where and under what URL; and the plain HTTP routes."""
