# Writes rounded-fits.json: seeded samples in whole numbers, and the likeliest parameters for their intervals, by SciPy.
#   python3 spec/cases/rounded-fits.py > spec/cases/rounded-fits.json
import json
import numpy as np
from scipy import optimize, stats

rng = np.random.default_rng(1)
cases = []
for family, law, truth in [
    ('exponential', lambda mean: stats.expon(0, mean), dict(mean=3)),
    ('gamma', lambda shape, scale: stats.gamma(shape, 0, scale), dict(shape=0.8, scale=5)),
    ('weibull', lambda shape, scale: stats.weibull_min(shape, 0, scale), dict(shape=2, scale=4)),
    ('lognormal', lambda mu, sigma: stats.lognorm(sigma, 0, np.exp(mu)), dict(mu=1.5, sigma=0.6)),
    ('normal', lambda mean, sd: stats.norm(mean, sd), dict(mean=20, sd=1.2)),
    ('uniform', lambda min, max: stats.uniform(min, max - min), dict(min=2, max=9)),
    ('triangular', lambda min, mode, max: stats.triang((mode - min) / (max - min), min, max - min), dict(min=2, mode=4, max=12)),
]:
    for is_hard in (False, True) if family in ('weibull', 'lognormal') else (False,):
        x = law(**truth).rvs(80, random_state=rng)
        if is_hard:
            x[:20], truth = 0, dict(truth, zeros=0.25)
        limit = rng.uniform(1, 9, 80) if is_hard else np.inf
        values, cut = np.round(np.minimum(x, limit)), x > limit

        def cost(p):
            found, zeros = (law(*p[:-1]), p[-1]) if is_hard else (law(*p), 0)
            chance = np.where(cut, found.sf(values), found.cdf(values + 0.5) - found.cdf(values - 0.5))
            return np.nan_to_num(-np.log((1 - zeros) * chance + zeros * (values == 0)).sum(), nan=1e9, posinf=1e9)

        p = list(truth.values())
        for _ in range(3):
            p = optimize.fmin(cost, p, xtol=1e-9, ftol=1e-11, maxiter=5000, maxfun=5000, disp=0)
        cases.append(dict(values=values.astype(int).tolist(), censored=np.flatnonzero(cut).tolist(), logLikelihood=-cost(p),
                          distribution=dict(family=family, **dict(zip(truth, p)))))

print('[\n' + ',\n'.join(json.dumps(case) for case in cases) + '\n]')
