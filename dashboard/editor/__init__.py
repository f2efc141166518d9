"""'Use my data': drafts of views, and files that are waiting to be added."""
