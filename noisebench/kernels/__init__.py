"""The compiled code: random numbers, noise, budgets, traces, and each problem's neighbourhoods.

Start with neighbourhood.pxd, the contract between methods and problems. A .pxd file declares what
other kernels may use, a .pyi file what Python may use, and a .pxi file is a part of one module.
"""
