"""The product's version, which exports record and the package is built with."""

__version__ = "0.1.0"
