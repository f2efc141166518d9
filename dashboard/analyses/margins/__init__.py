"""What is left of the mortgage margin if rates rise and the premium reverts?"""
