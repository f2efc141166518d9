"""A view goes in, a report comes out: one package for each page."""
