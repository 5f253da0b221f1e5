"""The plan: the runs that a grid stands for, and their ids."""
