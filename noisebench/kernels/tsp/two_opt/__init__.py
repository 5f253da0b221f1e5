"""The 2-opt neighbourhood: on a matrix, over neighbour lists, and on noised distances."""
