"""The optimisation methods. Each module or package here is a method or a family of methods.

The exceptions are `base`, which they are built from, `user`, for plug-ins, and `registry`.
"""
