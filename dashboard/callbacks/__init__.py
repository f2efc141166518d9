"""One module for each page, where it is wired, and the transport that they share."""
