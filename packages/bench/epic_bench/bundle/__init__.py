"""The measurements of a bundle, which run on a machine with nothing of the checkout."""
