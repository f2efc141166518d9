"""The Procfile's limit on the length of a URL, in which the tables edited on a page travel."""

from dashboard.private_apis import allow_request_line

# gunicorn's own option allows either 8,190 bytes at most or no limit at all. With none, one
# anonymous request could take a worker's time and memory before sign-in is checked.
limit_request_line = 2**18
allow_request_line(limit_request_line)
