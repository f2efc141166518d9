"""Where the key figures come from: for each tab, a term for each of its figures, in order."""
