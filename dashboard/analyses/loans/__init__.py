"""Which loans fail to pay for their risk and capital?"""
