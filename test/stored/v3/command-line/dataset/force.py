"""The external force, as an acceleration."""

import jax.numpy as jnp


def force_fn(r):
    return jnp.array([0.0, 0.0, -1.0])
