"""How far do write-offs rise after a macroeconomic shock?"""
