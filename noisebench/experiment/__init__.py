"""The pipeline from a grid file to stored records, and back to a study that can be analysed.

The stages, in the order of the data: `grid` reads the file, `planning` turns it into a `plan`,
`execution` or `slurm` carries out the plan's runs, and `storage` keeps a `record` of each.
`results` reads records back, and `verification` checks them.
"""
