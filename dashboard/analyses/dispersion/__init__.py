"""How far apart are lenders, and who stands out?"""
