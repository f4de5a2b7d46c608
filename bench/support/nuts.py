"""The `time` model at order 2 under NumPyro's NUTS.

Reads the series from standard input, and prints the CPU seconds without compilation, the median bulk
effective size of the coefficients at 50 states, and the posterior medians of Q's diagonal.
"""

import json
import sys
import time

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from jax.scipy.fft import idct
from numpyro.diagnostics import effective_sample_size
from numpyro.infer.hmc import hmc
from numpyro.infer.util import initialize_model
from scipy.stats import norm, rankdata

WARM_UP, DRAWS = 500, 1000
DEGREES_OF_FREEDOM, SCALE = 10, 0.035
# A state's rough Fisher information for each coordinate of θ. It chooses coordinates, not the posterior.
INFORMATION = jnp.array([10.0, 0.15])

x = jnp.array(json.load(sys.stdin))
# θ_0..θ_M and one unobserved state more, which makes the transform's length a smooth number.
nodes = len(x)
monitored = np.linspace(0, nodes - 3, 50).astype(int)


def flat(name, shape):
    return numpyro.sample(name, dist.ImproperUniform(dist.constraints.real, (), shape))


def cosine_path(root):
    """The walk in its eigenbasis: centred where the data decide a wave, and non-centred where they do not.

    The usual non-centred walk takes many times as long.
    """
    gain = 0.5 / jnp.sin(jnp.pi * jnp.arange(1, nodes) / (2 * nodes))[:, None]
    shrinkage = jax.lax.rsqrt(1 + INFORMATION * jnp.diag(root) ** 2 * gain**2)
    waves = numpyro.sample("waves", dist.Normal(0, 1 / shrinkage)) * shrinkage * gain
    level = flat("level", (1, 2))
    theta = idct(jnp.vstack([level, waves @ root.T]).T, norm="ortho").T
    numpyro.factor("start", -jnp.sum(theta[0] ** 2) / 20)
    return theta


def model():
    # Bartlett's decomposition: Q⁻¹ = BᵀB / SCALE.
    b = jnp.sqrt(numpyro.sample("squares", dist.Chi2(DEGREES_OF_FREEDOM - jnp.array([1.0, 0.0]))))
    below = numpyro.sample("below", dist.Normal())
    root = SCALE**0.5 * jnp.array([[1 / b[0], 0], [-below / (b[0] * b[1]), 1 / b[1]]])
    theta = cosine_path(root)[1:-1]
    r = theta * jax.lax.rsqrt(1 + theta**2)
    phi1, phi2 = r[:, 0] * (1 - r[:, 1]), r[:, 1]
    variance = numpyro.sample("variance", dist.InverseGamma(0.01, 0.01))
    errors = x[2:] - phi1 * x[1:-1] - phi2 * x[:-2]
    numpyro.factor("series", -0.5 * (len(errors) * jnp.log(variance) + errors @ errors / variance))
    numpyro.deterministic("phi", jnp.concatenate([phi1[monitored], phi2[monitored]]))
    numpyro.deterministic("Q", jnp.sum(root**2, axis=1))


key = jax.random.PRNGKey(1)
start, potential, constrain, _ = initialize_model(key, model, init_strategy=numpyro.infer.init_to_uniform(radius=0.1))
initial_state, step = hmc(potential, algo="NUTS")


def advance(state, _):
    state = step(state)
    values = constrain(state.z)
    return state, (values["phi"], values["Q"], state.num_steps)


state = initial_state(start, WARM_UP, trajectory_length=None, rng_key=key)
chain = jax.jit(lambda state: jax.lax.scan(advance, state, length=WARM_UP + DRAWS)[1]).lower(state).compile()
before = time.process_time()
phi, Q, steps = (np.asarray(draws)[WARM_UP:] for draws in chain(state))
seconds = time.process_time() - before

scores = norm.ppf((rankdata(phi, axis=0) - 0.375) / (DRAWS + 0.25))
ess = float(np.median(effective_sample_size(scores[None])))
print(json.dumps({"seconds": seconds, "ess": ess, "Q": np.median(Q, axis=0).tolist(), "steps": float(steps.mean())}))
