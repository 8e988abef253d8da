"""Compares the makers' thermal tables with the simulation, in three separate steps.

`calibration` lists the ratings that the cooling was set from; meeting them proves nothing.
`verification` checks the arithmetic under the catalogues' own simplifications.
`prediction` runs the full model, with none of the makers' factors as an input.
"""
