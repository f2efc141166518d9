"""Spreadscope: is lending priced to cover its costs and risks?"""

__version__ = "0.1.0"
