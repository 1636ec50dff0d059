"""The external force, as an acceleration."""

import jax.numpy as jnp


def force_fn(r):
    return jnp.where(r[1] > 1, jnp.array([-1.0, 0.0]), jnp.array([1.0, 0.0]))
