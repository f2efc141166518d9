"""What does one scenario do to write-offs, to the price of new loans, to margins and to profit?"""
