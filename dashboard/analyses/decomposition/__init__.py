"""What makes up the price of a new loan, and what moved it?"""
