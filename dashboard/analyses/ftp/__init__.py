"""What should funds cost inside a bank?"""
