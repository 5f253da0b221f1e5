"""The noising methods of Charon and Hudry: on variations, on data, and self-tuned."""

from noisebench.methods.noising.data import noising_data, noising_forget
from noisebench.methods.noising.stnm import stnm_d, stnm_v
from noisebench.methods.noising.variations import noising, noising1, noising2

__all__ = ["noising", "noising1", "noising2", "noising_data", "noising_forget", "stnm_d", "stnm_v"]
